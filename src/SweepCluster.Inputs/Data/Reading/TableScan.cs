using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// Reads a table's cells in two passes. The first learns its regions and how it spells dates and numbers. The second keeps only the
/// parts that are asked for, so memory follows them and not the file.
/// </summary>
internal sealed class TableScan
{
    private readonly Table table;
    private readonly Layout layout;
    private readonly DateColumn dates;

    /// <summary>Reads the first and last days of rows. It is the reader of the dates, unless those are weeks or months.</summary>
    private readonly DateColumn ownDays;
    private readonly TimeColumn? times;
    private readonly NumberColumn numbers;

    public TableScan(Table table, Layout layout, bool areCounts)
    {
        this.table = table;
        this.layout = layout;
        dates = new(table, layout.Scheme);
        ownDays = layout.Periods is null || layout.Scheme.Period == Period.Day ? dates : new(table, DateScheme.Days);
        Periods = layout.Periods is { } columns ? new(table, layout, columns, ownDays) : null;
        times = layout.IsNumbered ? new(table, layout.Dates[0]) : null;

        // What is measured at numbered times need not be people, unless the settings say that it is counted.
        var areMeasurements = layout.IsNumbered && table.Settings.Counts is null or CountKind.Current;
        numbers = new(table, areCounts && !areMeasurements, takesCodes: true);
        Rows = new(table, layout, dates);
        Groups = new(table, layout.Regions);
        Beside = new(table);
        Unknown = new(table);
        Learn();
    }

    public DataRows Rows { get; }

    public RowGroups Groups { get; }

    public BesideColumns Beside { get; }

    public UnknownCounts Unknown { get; }

    public OwnPeriods? Periods { get; }

    /// <summary>The days that any row has, in order. None if the times are numbers.</summary>
    public int[] Days => dates.Days;

    /// <summary>The numbered times in order, or null if the table has dates.</summary>
    public IReadOnlyList<double>? Times => times?.Times;

    public IEnumerable<string> Notes =>
        new[] { $"Read as {table.Description}.", times is null ? $"Dates: {ownDays.Note}." : null, numbers.Note }.OfType<string>()
            .Concat(Rows.Notes);

    public IEnumerable<string> Warnings =>
        table.Warnings.Concat(layout.Warnings(table)).Concat(new[] { ownDays.Warning }.OfType<string>()).Concat(Periods?.Warnings ?? []);

    /// <summary>A report's day in words.</summary>
    public string When(int day) => times is null ? DateOnly.FromDayNumber(day).Iso() : $"time {Wording.Amount(times.Times[day])}";

    /// <summary>A report's day as a number that a <see cref="Settings.Cutoff"/> can be set against.</summary>
    public double TimeOf(int day) => times?.Times[day] ?? day;

    /// <summary>The day of a column, in a table that has one for each date.</summary>
    public int DayOf(int column) => dates.Day(dates.Parse(table.Names[column]));

    /// <summary>Each row of data with its day, which is 0 if the dates are in the header, and any first day that it gives.</summary>
    public IEnumerable<(Row Row, int? First, int Day)> Dated()
    {
        foreach (var (row, date) in Rows.Read())
        {
            var period = Periods?.Of(row);
            yield return (row, period?.First, period?.Last ?? times?.Rank(row) ?? dates.Day(date));
        }
    }

    /// <summary>Fills the parts with their reports, in order.</summary>
    /// <param name="lines">The rows to take, if not all.</param>
    public void Collect(Dictionary<RowGroup, RawCounts> kept, HashSet<int>? lines = null)
    {
        int[] days = layout.Dates is [] ? [.. Enumerable.Range(0, table.Names.Length).Select(DayOf)] : [];
        var cells = 0L;

        // A running total stands at its row's last day, wherever it was counted from.
        var areTotals = (table.Settings.Counts ?? layout.Kind) == CountKind.Cumulative;
        foreach (var (row, from, day) in Dated().Where(each => lines?.Contains(each.Row.Line) ?? true))
        {
            for (var each = 0; each < layout.Series.Count; each++)
            {
                var (columns, region) = layout.Series[each];
                if (!kept.TryGetValue(Groups.Of(row, region), out var part))
                {
                    continue;
                }

                if (columns is [])
                {
                    part.Add(day, row.Line, 1);
                }

                foreach (var column in columns)
                {
                    Add(part, layout.Dates is [] ? days[column] : day, row, column);
                }

                if (from is not null && !areTotals)
                {
                    part.AddPeriod(new(from.Value, day, row.Line), isBlank: NumberText.IsMissing(row[columns[0]]));
                }

                cells += Math.Max(1, columns.Length);
                if (cells > DataLimits.KeptDays)
                {
                    throw table.Error(
                        row.Line, null, $"These regions have more than the limit of {DataLimits.KeptDays:N0} counts. Choose fewer.");
                }
            }
        }

        // A list of cases was kept over the same days for all of its regions.
        int[] ends = table.Settings.IsLineList && Days is [var first, .., var last] ? [first, last] : [];
        foreach (var part in kept.Values)
        {
            Array.ForEach(ends, part.Reach);
            part.Sort();
        }
    }

    private void Add(RawCounts part, int day, Row row, int column)
    {
        if (Unknown.Withholds(row, column))
        {
            part.Withhold(day);
            return;
        }

        var value = numbers.Read(row, column);
        if (Beside.AreNamed && !double.IsNaN(value) && !Beside.Keep(row, value))
        {
            part.Withhold(day);
        }
        else
        {
            part.Add(day, row.Line, value);
        }
    }

    private void Learn()
    {
        foreach (var column in layout.Dates is [] ? layout.Series[0].Columns : [])
        {
            var date = dates.Parse(table.Names[column]);
            if (!date.IsDate)
            {
                throw table.Error(
                    table.Header.Line,
                    column,
                    $"{Wording.Quote(table.Names[column])} does not fit the other dates: {layout.Scheme.Note}. Correct it, or say how " +
                    $"weeks are counted with {table.Settings.AsTyped("weeks", "iso")} or {table.Settings.AsTyped("weeks", "mmwr")}.");
            }

            dates.Notice(date, table.Names[column], table.Header.Line, column);
        }

        foreach (var (row, date) in Rows.Read())
        {
            times?.Notice(row);
            Periods?.Notice(row);
            Beside.Notice(row);
            if (times is null && layout.Dates is [var column, ..])
            {
                dates.Notice(date, layout.Dates is [_] ? row[column] : "", row.Line, column);
            }

            for (var each = 0; each < layout.Series.Count; each++)
            {
                Groups.Of(row, layout.Series[each].Region);
                foreach (var count in layout.Series[each].Columns)
                {
                    numbers.Notice(row, count);
                    Unknown.Notice(row, count);
                }
            }
        }

        if (Groups.All.Count == 0)
        {
            throw table.Error(
                table.Settings.Tests.Count > 0 ? "No row passes all of the filters." : "No row below the header has a date and a count.");
        }

        times?.Settle();
        dates.Settle(areConsecutive: layout is { Dates: [], Publisher: not null });
        if (ownDays != dates)
        {
            ownDays.Settle();
        }

        Periods?.Settle();
    }
}
