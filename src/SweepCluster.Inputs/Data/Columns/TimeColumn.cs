using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Reads times that are numbers. Each is known by its rank among them, which stands where a dated row has its day.</summary>
internal sealed class TimeColumn(Table table, int column)
{
    private readonly NumberColumn numbers = new(table, areCounts: false);
    private readonly Dictionary<string, Cell> cells = [];
    private double[] times = [];

    /// <summary>The different times in order, once they are settled.</summary>
    public IReadOnlyList<double> Times => times;

    public void Notice(Row row)
    {
        var known = cells.GetAlternateLookup<ReadOnlySpan<char>>();
        if (known.ContainsKey(row[column]))
        {
            return;
        }

        if (cells.Count == DataLimits.Times)
        {
            throw table.Error(row.Line, column, $"The file has more than the limit of {DataLimits.Times:N0} different times.");
        }

        numbers.Notice(row, column);
        known[row[column]] = Cell.At(row, column);
    }

    public void Settle()
    {
        times = [.. cells.Values.Select(numbers.Read).Distinct().Order()];

        // A list of cases has no row for a day or week without any.
        if (table.Settings.IsLineList && times.All(double.IsInteger))
        {
            var first = times[0];
            var count = times[^1] - first + 1;
            times = count <= DataLimits.Times
                ? [.. Enumerable.Range(0, (int)count).Select(step => first + step)]
                : throw table.Error($"The times run over more than the limit of {DataLimits.Times:N0} steps. Look for a mistyped one.");
        }
    }

    public int Rank(Row row) => Array.BinarySearch(times, numbers.Read(row, column));
}
