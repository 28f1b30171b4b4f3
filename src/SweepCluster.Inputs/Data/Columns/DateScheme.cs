using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Whether a table's dates are days, weeks or months, and how its weeks are counted.</summary>
internal sealed partial record DateScheme(Period Period, WeekSystem Weeks = WeekSystem.Iso)
{
    public static DateScheme Days { get; } = new(Period.Day);

    public static DateScheme Months { get; } = new(Period.Month);

    public string Note => (Period, Weeks) switch
    {
        (Period.Month, _) => "they are months, each known by its last day",
        (_, WeekSystem.Iso) => "they are ISO weeks, from Monday to Sunday, each known by its last day",
        _ => "they are MMWR weeks, from Sunday to Saturday, each known by its last day",
    };

    /// <summary>What a column's name says that it holds, if that is weeks or months.</summary>
    public static Period? Named(string name) => WeekName().IsMatch(name) ? Period.Week : MonthName().IsMatch(name) ? Period.Month : null;

    /// <param name="name">The name of the column, or nothing if the dates are in the header.</param>
    /// <param name="cells">The first of the dates.</param>
    public static DateScheme Of(Table table, string name, IReadOnlyList<string> cells)
    {
        var mayBeShort = Named(name) == Period.Month || table.Settings.Counts == CountKind.Monthly;
        var periods = cells.Where(cell => PeriodText.Parse(cell) is { } period && (mayBeShort || !period.IsShort)).ToList();
        if (periods.Count <= cells.Count(cell => DateText.Parse(cell).IsDate && PeriodText.Parse(cell) is null))
        {
            return Days;
        }

        var isIsoSpelling = periods.TrueForAll(cell => DateText.Parse(cell).IsDate);
        return Which(table, name, periods) == Period.Month ? Months : OfWeeks(table, name, isIsoSpelling);
    }

    /// <summary>The two systems differ by a day, and in some years by a week, so the file or the user must say which it is.</summary>
    /// <param name="isIsoSpelling">The weeks are written as ISO 8601 writes them, as in 2020-W14.</param>
    public static DateScheme OfWeeks(Table table, string name, bool isIsoSpelling = false)
    {
        var spelt = isIsoSpelling && !EpidemiologicalName().IsMatch(name) ? WeekSystem.Iso : (WeekSystem?)null;
        return new(Period.Week, SystemSaid(table, name) ?? spelt ?? throw AskForSystem(table));
    }

    /// <summary>The system that a column's name gives, of its weeks or its years.</summary>
    public static WeekSystem? SystemNamed(string name) =>
        name.Contains("mmwr", StringComparison.OrdinalIgnoreCase) ? WeekSystem.Mmwr : IsoName().IsMatch(name) ? WeekSystem.Iso : null;

    /// <summary>
    /// The system of a column's weeks, by the user's word, its own name, or the rest of the header if that names only one.
    /// </summary>
    public static WeekSystem? SystemSaid(Table table, string name)
    {
        if ((table.Settings.Weeks ?? SystemNamed(name)) is { } own)
        {
            return own;
        }

        // Weeks that stand beside a column of MMWR weeks may well be there because they are of the other system.
        var hasRival = table.Names.Any(other => SystemNamed(other) is { } system && !DayName().IsMatch(other)
            && (Named(other) == Period.Week || (system == WeekSystem.Iso && other.Contains("year", StringComparison.OrdinalIgnoreCase))));
        var namesMmwr = table.Names.Append(table.Header.TitleText).Any(text => SystemNamed(text) == WeekSystem.Mmwr);
        return namesMmwr && (!hasRival || EpidemiologicalName().IsMatch(name)) ? WeekSystem.Mmwr : null;
    }

    public static InputException AskForSystem(Table table) => table.Error(
        $"The weeks are numbered, and the file does not say how. Add {table.Settings.AsTyped("weeks", "iso")} if they run from Monday, " +
        $"as in Europe and at the WHO, or {table.Settings.AsTyped("weeks", "mmwr")} if they run from Sunday, as at the CDC.");

    /// <summary>The day that stands for a week or a month of a year.</summary>
    public DateText Of(long year, int number) =>
        Period == Period.Week ? DateText.OfWeek(year, number, Weeks) : DateText.OfMonth(year, number);

    public DateText Parse(ReadOnlySpan<char> text, DateOnly? epoch)
    {
        if (Period == Period.Day)
        {
            return DateText.Parse(text, epoch);
        }

        return PeriodText.Parse(text) is { } period && (period.Spelt ?? Period) == Period ? Of(period.Year, period.Number) : default;
    }

    private static Period Which(Table table, string name, List<string> cells)
    {
        var settings = table.Settings;
        var periods = cells.ConvertAll(cell => PeriodText.Parse(cell)!);
        Period? given = settings switch
        {
            { Weeks: not null } or { Counts: CountKind.WeekEnding or CountKind.WeekStarting } => Period.Week,
            { Counts: CountKind.Monthly } => Period.Month,
            _ => null,
        };
        var spelt = periods.Select(period => period.Spelt).OfType<Period>().CountBy(period => period).OrderByDescending(pair => pair.Value);
        if ((spelt.Select(pair => (Period?)pair.Key).FirstOrDefault() ?? given ?? Named(name)) is { } said)
        {
            return said;
        }

        if (periods.Exists(period => period.Number > 12))
        {
            return Period.Week;
        }

        // With 'counts' taken for another purpose, 2018-01 is what ISO 8601 says it is.
        var wrapsAtTwelve = periods.Exists(last => last.Number == 12 && periods.Contains(last with { Year = last.Year + 1, Number = 1 }));
        return wrapsAtTwelve || (settings.Counts is not null && cells.TrueForAll(cell => cell is [_, _, _, _, '-', _, _]))
            ? Period.Month
            : throw table.Error(
                $"{Quote(cells[0])} could be a month or a week. Add {settings.AsTyped("counts", "monthly")} for months, or " +
                $"{settings.AsTyped("weeks", "iso")} or {settings.AsTyped("weeks", "mmwr")} for weeks.");
    }

    [GeneratedRegex(@"week|woche|semaine|semana|settimana|(^|[^a-z])(kw|wk|yrwk|yearwk|epiwk)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex WeekName();

    [GeneratedRegex(@"month|monat|maand|(^|[^a-z])(mois|mes|mese|mon)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex MonthName();

    // A German calendar week is an ISO week, and a week of isolation need not be.
    [GeneratedRegex(@"(^|[^a-z])(iso(?!l)|kw([^a-z]|$))|iso$|woche", RegexOptions.IgnoreCase)]
    private static partial Regex IsoName();

    [GeneratedRegex("date|day|start|begin|end", RegexOptions.IgnoreCase)]
    private static partial Regex DayName();

    [GeneratedRegex(@"epi|cdc", RegexOptions.IgnoreCase)]
    private static partial Regex EpidemiologicalName();
}
