using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>When a row became known.</summary>
/// <param name="Time">Its date's day number, or its numbered time.</param>
/// <param name="Order">Higher for a later row, also within one day.</param>
internal readonly record struct AsOf(double Time, double Order);

/// <summary>Reads the column that says when each row became known, in dates or in the numbers of the table's own times.</summary>
internal sealed class AsOfColumn
{
    private const int SecondsADay = 86_400;

    private readonly Table table;
    private readonly DateScheme scheme;
    private readonly DateColumn dates;
    private readonly TimeColumn? times;
    private readonly Dictionary<string, AsOf> known = [];

    /// <param name="scheme">That of the table's dates. If they are numbered weeks or months, these may be too.</param>
    /// <param name="rows">All that will be asked about.</param>
    private AsOfColumn(Table table, int index, DateScheme scheme, IEnumerable<Row> rows)
    {
        this.table = table;
        this.scheme = scheme;
        Index = index;
        dates = new(table, DateScheme.Days);
        times = table.Settings.TimeColumn is null ? null : new(table, index);
        foreach (var row in rows)
        {
            Notice(row);
        }

        times?.Settle();
        dates.Settle();
    }

    public int Index { get; }

    /// <summary>Null if the settings name no such column.</summary>
    public static AsOfColumn? Of(Table table, DateScheme scheme, IEnumerable<Row> rows) =>
        table.Settings.AsOfColumn is { } name ? new(table, table.Column(name), scheme, rows) : null;

    public AsOf Read(Row row)
    {
        var lookup = known.GetAlternateLookup<ReadOnlySpan<char>>();
        if (lookup.TryGetValue(row[Index], out var asOf))
        {
            return asOf;
        }

        var time = times?.Times[times.Rank(row)] ?? dates.Day(Parse(row[Index]));
        var order = times is null ? (time * SecondsADay) + ClockText.Seconds(row[Index].ToString()) : time;
        return lookup[row[Index]] = new(time, order);
    }

    /// <summary>A row's cell with the column's name, to open a sentence.</summary>
    public string Cite(Row row) => $"{Quote(row[Index])} under {Quote(table.Names[Index])}";

    private DateText Parse(ReadOnlySpan<char> text) =>
        scheme.Period != Period.Day && scheme.Parse(text, table.Epoch) is { IsDate: true } period ? period : dates.Parse(text);

    private void Notice(Row row)
    {
        var text = row[Index];
        if (times is not null && TimeColumn.IsTime(text))
        {
            times.Notice(row);
        }
        else if (times is null && Parse(text) is { IsDate: true } date)
        {
            dates.Notice(date, text, row.Line, Index);
        }
        else
        {
            throw table.Error(row.Line, Index, Fault(row));
        }
    }

    private string Fault(Row row)
    {
        if (GapText.IsNoDate(row[Index]))
        {
            return $"The row has nothing under {Quote(table.Names[Index])} to say when it became known. Fill that in, or leave such " +
                $"rows out with {table.Settings.AsTyped("exclude", table.Names[Index], row[Index].ToString())}.";
        }

        return times is null
            ? $"{Cite(row)} is not a date. Write when the row became known, as in 2020-03-23."
            : $"{Cite(row)} is not a number. The table's times are numbers, so write when the row became known as such a time.";
    }
}
