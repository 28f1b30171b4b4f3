using System.Globalization;
using System.Text.RegularExpressions;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>The stretch of time that one cell of a column of dates names.</summary>
internal enum Period
{
    Day,
    Week,
    Month,
}

/// <summary>A cell that names a week or a month of a year, such as 2020-52, 202010, 2020-W07, 2018M01 or Jan 2018.</summary>
/// <param name="Spelt">Which of the two it is, if its spelling shows that.</param>
/// <param name="IsShort">Its year has two digits. That is how a spreadsheet shows a month, but Jan-18 could be a day too.</param>
internal sealed partial record PeriodText(int Year, int Number, Period? Spelt, bool IsShort = false)
{
    private const int Longest = 32;

    public static PeriodText? Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < 5 or > Longest)
        {
            return null;
        }

        // R puts an X before a column name that starts with a digit, and a spreadsheet marks text with an apostrophe.
        var text = (cell is ['X' or '\'', >= '0' and <= '9', ..] ? cell[1..] : cell).ToString();
        var period = Numbered().Match(text) is { Success: true } numbered ? FromNumbers(numbered) : FromName(Named().Match(text));
        return period is { Year: >= 1500 and < 2200 } ? period : null;
    }

    /// <summary>The week or month in a column of its own: 7, 7.0, W07, Week 7 or July. It is 0 for anything else.</summary>
    public static int NumberIn(ReadOnlySpan<char> cell, Period period)
    {
        if (cell.Length > Longest)
        {
            return 0;
        }

        if (Alone().Match(cell.ToString()) is { Success: true } match)
        {
            return Whole(match, "number");
        }

        if (NumberText.Parse(cell).WithPoint is >= 1 and <= 53 and var number && double.IsInteger(number))
        {
            return (int)number;
        }

        return period == Period.Month ? DateWords.Meaning(cell) ?? 0 : 0;
    }

    private static PeriodText? FromNumbers(Match match)
    {
        Period? spelt = match.Groups["month"].Success ? Period.Month : null;
        var number = Whole(match, "number");
        return number is >= 1 and <= 53 ? new(Whole(match, "year"), number, match.Groups["week"].Success ? Period.Week : spelt) : null;
    }

    private static PeriodText? FromName(Match match)
    {
        if (!match.Success || DateWords.Meaning(match.Groups["name"].ValueSpan) is not (> 0 and var month))
        {
            return null;
        }

        var year = Whole(match, "year");
        return match.Groups["year"].Length == 2 ? new(DateText.FullYear(year), month, Period.Month, true) : new(year, month, Period.Month);
    }

    private static int Whole(Match match, string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    // After a point the number needs both digits, since 2020.1 is also what a spreadsheet makes of week 10.
    [GeneratedRegex(
        """
        ^(?: (?<year>[0-9]{4}) (?<number>[0-9]{2}) (?:[.,]0+)?
           | (?<year>[0-9]{4}) \. (?<number>[0-9]{2})
           | (?<year>[0-9]{4}) (?: [-/_\s]+ | [-/_,.\s]* (?:(?<week>w|wk|week|[kce]w|se?)|(?<month>m)) [-.\s]* ) (?<number>[0-9]{1,2})
           | (?:(?<week>w|wk|week|[kce]w|se?) [-.\s]*)? (?<number>[0-9]{1,2}) (?:[-/_,.\s]+|\sof\s) (?<year>[0-9]{4}) )$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Numbered();

    [GeneratedRegex(@"^(?:(?<name>\p{L}+)[-/_,.\s]*(?<year>[0-9]{4}|[0-9]{2})|(?<year>[0-9]{4})[-/_,.\s]*(?<name>\p{L}+)\.?)$")]
    private static partial Regex Named();

    [GeneratedRegex(@"^(?:w|wk|week|[kce]w|se?|m)?[-.\s]*(?<number>[0-9]{1,2})(?:[.,]0+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Alone();
}
