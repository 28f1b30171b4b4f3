using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Which day of its period a date is.</summary>
internal enum Edge
{
    First,
    Last,
}

/// <summary>The columns in which each row gives the first and the last day that its count covers.</summary>
internal sealed partial record PeriodColumns(int First, int Last)
{
    private const string Starts = "starting|started|starts?|beginning|beginn|begins?|commencing";
    private const string Ends = "ending|ended|ende|ends?";
    private const string Firsts = Starts + "|first|from|since|debut|inicio|inizio|desde|anfang|von|van";
    private const string Lasts = Ends + "|last|until|till|through|thru|stop|to|fine|fin|hasta|bis|tot";

    /// <summary>Words that any column of a period's dates may have in its name.</summary>
    private const string Idle = "date|datum|fecha|data|day|dt|of|de|period|periode|interval|week|woche|semaine|semana|month|calendar|"
        + "reporting|report|iso|mmwr|epi|time|valid";

    /// <summary>Which day a column holds, if its name says so, as week_start and "Last day" do.</summary>
    public static Edge? EdgeOf(string name)
    {
        var key = NameKey.Of(name);
        return (FirstName().IsMatch(key), LastName().IsMatch(key)) switch
        {
            (true, false) => Edge.First,
            (false, true) => Edge.Last,
            _ => null,
        };
    }

    /// <summary>The pairs that a table has, the likeliest first. A case or a measurement has a date, and no period.</summary>
    public static List<PeriodColumns> In(Table table)
    {
        if (table.Settings is { IsLineList: true } or { Counts: CountKind.Current } or { TimeColumn: not null })
        {
            return [];
        }

        // The limit keeps a table with very many columns of dates from taking minutes.
        var dated = table.Columns(_ => true).Where(column => HoldsDays(table, column)).Take(30).ToList();
        List<PeriodColumns> pairs = [.. dated.SelectMany(first => dated.Except([first]), (first, last) => new PeriodColumns(first, last))];
        var alike = pairs.FindAll(pair => pair.AreNamedAlike(table, rest => rest));
        var nearly = pairs.FindAll(pair => pair.AreNamedAlike(table, rest => IdleWord().Replace(rest, "")));
        return new[] { alike, nearly }.FirstOrDefault(found => found.Count > 0) ?? pairs.FindAll(pair => pair.FollowOn(table));
    }

    /// <summary>Whether these are the periods of the chosen dates, and not those of something else, such as a season.</summary>
    /// <param name="dates">The columns that date a row.</param>
    public bool BelongTo(Table table, int[] dates, DateScheme scheme)
    {
        var sample = table.Header.Sample;
        if (dates is [var only] && scheme.Period == Period.Day)
        {
            bool Repeats(int column) =>
                sample.All(row => DateText.Parse(row[only]) is var date && (!date.IsDate || date == DateText.Parse(row[column])));
            return Repeats(First) || Repeats(Last);
        }

        return sample.DistinctBy(row => (row[First].ToString(), row[Last].ToString())).Count()
            >= sample.DistinctBy(row => string.Join(' ', dates.Select(column => row[column].ToString()))).Count();
    }

    private static bool HoldsDays(Table table, int column)
    {
        var cells = table.Header.Sample.Where(row => row.Extent > 1 && !row[column].IsEmpty).ToList();
        return 2 * cells.Count(row => DateText.Parse(row[column]).IsDate && PeriodText.Parse(row[column]) is null) > cells.Count
            && (cells.Exists(row => DateText.IsSpelt(row[column])) || EdgeOf(table.Names[column]) is not null);
    }

    [GeneratedRegex($"^({Idle})*({Firsts})({Idle})*$|week.*({Starts})|({Starts}).*week")]
    private static partial Regex FirstName();

    // There is an end in calendar and in trend.
    [GeneratedRegex($"^({Idle})*({Lasts})({Idle})*$|week.*(?<!cal|tr)end|(?<!cal|tr)end.*week")]
    private static partial Regex LastName();

    [GeneratedRegex(Firsts)]
    private static partial Regex FirstWord();

    [GeneratedRegex(Lasts)]
    private static partial Regex LastWord();

    [GeneratedRegex(Idle)]
    private static partial Regex IdleWord();

    /// <summary>Whether the names are the same but for their words for first and last.</summary>
    private bool AreNamedAlike(Table table, Func<string, string> simplify)
    {
        IEnumerable<string> Rests(string key, Regex word) =>
            word.Matches(key).Select(match => simplify(key.Remove(match.Index, match.Length)));
        return Rests(table.Keys[First], FirstWord()).Intersect(Rests(table.Keys[Last], LastWord())).Any();
    }

    /// <summary>
    /// Whether most rows start on the day after another ends, whatever the columns are called. The rows must differ in length, since
    /// the dates of weeks and of their publication can follow on too.
    /// </summary>
    private bool FollowOn(Table table) => new[] { DateOrder.DayFirst, DateOrder.MonthFirst }.Any(order =>
    {
        var periods = table.Header.Sample
            .Select(row => (From: DateText.Parse(row[First]).In(order), To: DateText.Parse(row[Last]).In(order)))
            .Where(period => period is { From: > 0, To: > 0 })
            .Distinct()
            .Order()
            .ToList();
        var lengths = periods.ConvertAll(period => period.To - period.From + 1);
        return periods.Count > 2 && lengths.Min() > 0 && lengths.Max() > 3 * lengths.Min()
            && periods.Zip(periods.Skip(1)).All(pair => pair.First.To < pair.Second.From)
            && 2 * periods.Zip(periods.Skip(1)).Count(pair => pair.First.To + 1 == pair.Second.From) >= periods.Count;
    });
}
