using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Reads the first and the last day that each row gives for itself.</summary>
/// <param name="dates">Reads days, and is settled before this is.</param>
internal sealed class OwnPeriods(Table table, Layout layout, PeriodColumns columns, DateColumn dates)
{
    private readonly HashSet<(DateText First, DateText Last)> noticed = [];

    /// <summary>Each period ends on the date on which the next starts, so its last day is the one before.</summary>
    private bool endsAreExclusive;

    public List<string> Warnings { get; } = [];

    public void Notice(Row row)
    {
        var period = (Notice(row, columns.First), Notice(row, columns.Last));
        if (noticed.Count < DataLimits.Groups)
        {
            noticed.Add(period);
        }
    }

    public void Settle()
    {
        var periods = noticed.Select(period => (First: dates.Day(period.First), Last: dates.Day(period.Last))).ToList();
        var firsts = periods.Select(period => period.First).ToHashSet();
        var sharing = periods.Count(period => firsts.Contains(period.Last));
        endsAreExclusive = sharing > 0 && periods.TrueForAll(period => period.First < period.Last)
            && periods.TrueForAll(period => period.Last - period.First == 1 || !firsts.Contains(period.Last + 1));
        if (endsAreExclusive)
        {
            Warnings.Add(
                $"Each date under {Quote(table.Names[columns.Last])} is the next row's first day, " +
                "so a count is taken to end on the day before.");
        }

        WarnOfLongPeriod(periods.ConvertAll(period => new RowPeriod(period.First, period.Last - (endsAreExclusive ? 1 : 0), Line: 0)));
    }

    public (int First, int Last) Of(Row row)
    {
        var first = dates.Day(dates.Parse(row[columns.First]));
        var last = dates.Day(dates.Parse(row[columns.Last])) - (endsAreExclusive ? 1 : 0);
        return first <= last ? (first, last) : throw table.Error(
            row.Line,
            columns.Last,
            $"{Quote(row[columns.Last])} under {Quote(table.Names[columns.Last])} is before the row's first day, " +
            $"{Quote(row[columns.First])}. Correct one of them.");
    }

    /// <summary>Files list years or months beside the weeks within them, and both would count each case twice.</summary>
    /// <param name="parts">Those that are added up for one region.</param>
    public void RefuseOverlaps(List<RawCounts> parts)
    {
        var periods = RawCounts.PeriodsOf(parts);
        foreach (var (one, next) in periods.Zip(periods.Skip(1)).Where(pair => pair.First.Last >= pair.Second.First))
        {
            throw table.Error(
                next.Line,
                columns.Last,
                $"By {table.Quoted([columns.First, columns.Last])}, the row covers {Days(next)}, which overlaps {Days(one)} " +
                $"{table.At(one.Line)}. {Advice(one, next)}");
        }
    }

    private static string Days(RowPeriod period) =>
        $"{DateOnly.FromDayNumber(period.First).Iso()} to {DateOnly.FromDayNumber(period.Last).Iso()}";

    /// <summary>A mistyped date at either end of a file, or beside a gap, overlaps no other row. It only makes its own too long.</summary>
    private void WarnOfLongPeriod(List<RowPeriod> periods)
    {
        static bool IsWholeMonths(RowPeriod period) =>
            DateOnly.FromDayNumber(period.First).Day == 1 && DateOnly.FromDayNumber(period.Last + 1).Day == 1;

        var byLength = periods.ToLookup(period => period.Length);
        if (byLength.MaxBy(alike => alike.Count()) is not { } usual || usual.Count() < 2 || 2 * usual.Count() < periods.Count)
        {
            return;
        }

        var lone = periods.Where(period => period.Length > usual.Key + 3 && byLength[period.Length].Count() == 1 && !IsWholeMonths(period));
        Warnings.AddRange(lone.OrderByDescending(period => period.Length).Take(1).Select(period =>
            $"A row covers the {Plural(period.Length, "day")} from {Days(period)}, where most cover {Plural(usual.Key, "day")}. " +
            $"Its count is spread over them all, so check its dates under {table.Quoted([columns.First, columns.Last])}."));
    }

    private DateText Notice(Row row, int column)
    {
        var date = dates.Parse(row[column]);
        if (!date.IsDate)
        {
            throw table.Error(
                row.Line,
                column,
                $"{Quote(row[column])} under {Quote(table.Names[column])} is not a date, so the days of this count are not known. " +
                "Correct it, or leave the row out with " +
                $"{table.Settings.AsTyped("exclude", table.Names[column], Quote(row[column])[1..^1])}.");
        }

        dates.Notice(date, row[column], row.Line, column);
        return date;
    }

    private string Advice(RowPeriod one, RowPeriod next)
    {
        var settings = table.Settings;
        var (shorter, longer) = one.Length <= next.Length ? (one, next) : (next, one);
        if (longer.Length > 2 * shorter.Length && Label(longer, shorter) is var (name, value))
        {
            return $"Leave out the rows that take in others, as with {settings.AsTyped("exclude", name, value)}.";
        }

        var otherwise = one.First == next.First ? $" If the counts are running totals, add {settings.AsTyped("counts", "cumulative")}."
            : one.Length == next.Length
                ? $" If each value is a moving average for its last day, use {settings.AsTyped("counts", "current")} with " +
                    $"{settings.AsTyped("date_column", table.Names[columns.Last])}."
            : "";
        return $"Correct the dates, or remove the rows that repeat the counts of others.{otherwise}";
    }

    /// <summary>A word by which one row differs from another, such as "By Year", with the name of its column.</summary>
    private (string Name, string Value)? Label(RowPeriod period, RowPeriod other)
    {
        var rows = table.Rows().Where(row => row.Line == period.Line || row.Line == other.Line)
            .ToDictionary(row => row.Line, row => row.Copy());
        var own = rows[period.Line];
        foreach (var column in layout.OtherColumns(table).Except(table.Settings.Sum.Select(table.Column)))
        {
            if (own[column] is [var start, ..] && char.IsLetter(start) && !own[column].SequenceEqual(rows[other.Line][column]))
            {
                return (table.Names[column], own[column].ToString());
            }
        }

        return null;
    }
}
