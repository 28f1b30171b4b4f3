namespace SweepCluster.Reports.Content;

/// <summary>A region's intervals of one kind.</summary>
/// <param name="Key">The kind's name in files.</param>
/// <param name="Title">Its name for readers.</param>
/// <param name="Level">NaN for the near-best region, which has none.</param>
/// <param name="Best">The point that the intervals are around.</param>
internal sealed record IntervalSet(string Key, string Title, double Level, IReadOnlyList<Interval> Intervals, IReadOnlyList<AxisValue> Best)
{
    /// <summary>Null unless a summary may lead with these intervals.</summary>
    public Lead? Lead { get; init; }

    public string Heading => double.IsNaN(Level) ? Title : $"{Title}, {Words.Percent(Level)}";
}

/// <summary>How a summary speaks of the intervals that it leads with.</summary>
/// <param name="ValueName">What the value beside each interval is, such as "estimate".</param>
/// <param name="Adjective">As in "the calibrated intervals".</param>
/// <param name="AllowsForResiduals">Whether they widen with the errors that the residuals show.</param>
internal sealed record Lead(string ValueName, string Adjective, bool AllowsForResiduals);
