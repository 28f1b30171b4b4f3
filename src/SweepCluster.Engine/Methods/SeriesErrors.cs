using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>What the estimate's residuals say of the errors of one series. Lists are in order of time, and in the mean's unit.</summary>
/// <param name="Series">Its place among the job's series.</param>
/// <param name="RawLoss">Its part of the estimate's loss.</param>
/// <param name="Quantile">How many standard deviations make half a band.</param>
internal sealed record SeriesErrors(int Series, double RawLoss, double[] Variances, double Quantile, ResidualSummary? Summary)
{
    /// <summary>The observations that the summary is of. Null if there is none.</summary>
    public HashSet<int>? Judged { get; init; }

    public static SeriesErrors Unknown(RegionPlan region, int series) =>
        new(series, double.NaN, Array.ConvertAll(region.ObservationsOf(series), _ => double.NaN), double.NaN, null);
}
