using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <param name="Intervals">For every parameter, in the model's order.</param>
/// <param name="Losses">Each replicate's least RMS.</param>
/// <param name="Parameters">Each replicate's best point: a column for every swept parameter and those derived from them.</param>
public sealed record BootstrapResult(
    IReadOnlyList<Interval> Intervals,
    IReadOnlyList<double> Losses,
    IReadOnlyList<Column> Parameters);

/// <summary>The permutation test of the best fit against the best point at one value of a profile.</summary>
/// <param name="Observed">The real difference in mean squared residuals: that point's less the best fit's.</param>
/// <param name="Differences">The same difference in each random split.</param>
public sealed record PermutationHistogram(AxisValue Against, double Observed, double Percentile, IReadOnlyList<double> Differences);
