namespace SweepCluster.Engine.Dynamics;

/// <summary>An observation placed on the rows of a simulation. It is compared with the model's sum over its rows.</summary>
/// <param name="Weight">1 over the days that it spans in a dated region, and otherwise 1.</param>
/// <param name="Given">Its own trials or standard deviation, or else 0.</param>
/// <param name="Source">Its place among the region's measurements of its series.</param>
internal readonly record struct ObservedValue(int FirstRow, int Row, double Value, double Weight = 1, double Given = 0, int Source = 0)
{
    public int Span => Row - FirstRow + 1;

    /// <summary>Whether it is still to be reported, and so has no value.</summary>
    public bool IsFuture => double.IsNaN(Value);
}

/// <summary>How observations lie on the rows. The plainer they are, the less a kernel has to do.</summary>
internal enum Coverage
{
    EveryRow,
    Gaps,
    Spans,
}

/// <summary>
/// Observations of one series whose rows do not overlap, in order. A series has a further channel for each repeat of a time.
/// </summary>
/// <param name="Series">Its place among the job's series.</param>
internal sealed record Channel(int Series, IReadOnlyList<ObservedValue> Values)
{
    /// <summary>The rows on which any of some channels has an observation, in rising order.</summary>
    public static int[] RowsOf(IEnumerable<Channel> channels) =>
        [.. channels.SelectMany(channel => channel.Values, (_, value) => value.Row).Distinct().Order()];

    public Coverage CoverageOf(int rows)
    {
        if (Values.Any(value => value.Span > 1 || value.Weight != 1))
        {
            return Coverage.Spans;
        }

        return Values.Count > 0 && Values.Count <= rows ? Coverage.Gaps : Coverage.EveryRow;
    }
}
