using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>What the estimate's residuals say of the errors of one series. Lists are in order of time, and in the mean's unit.</summary>
/// <param name="Series">Its place among the job's series.</param>
/// <param name="RawLoss">Its part of the estimate's loss.</param>
/// <param name="Quantile">How many standard deviations make half a band.</param>
internal sealed record SeriesErrors(int Series, double RawLoss, double[] Variances, double Quantile, ResidualSummary? Summary)
{
    /// <summary>How often errors with a correlation of 0.5 keep their sign from one observation to the next.</summary>
    private const double Persistence = 2.0 / 3;

    /// <summary>The share of series with such errors that may get a warning of misfit by chance.</summary>
    private const double FalseAlarms = 0.01;

    /// <summary>The observations that the summary is of. Null if there is none.</summary>
    public HashSet<int>? Judged { get; init; }

    /// <summary>With it, the bands of new observations are the likelihood's own. Without it they are normal.</summary>
    public PredictiveCounts? Predictive { get; init; }

    public static int LongestRunOfOneSign(double[] values)
    {
        var run = 0;
        var longest = 0;
        for (var i = 0; i < values.Length; i++)
        {
            run = i > 0 && values[i] * values[i - 1] > 0 ? run + 1 : 1;
            longest = Math.Max(longest, run);
        }

        return longest;
    }

    public static SeriesErrors Unknown(RegionPlan region, int series) =>
        new(series, double.NaN, Array.ConvertAll(region.ObservationsOf(series), _ => double.NaN), double.NaN, null);

    /// <summary>A warning, if too many residuals in a row lie on one side.</summary>
    public Warning? Misfit(string name)
    {
        var count = Variances.Length;
        var longest = 1 + Math.Log(FalseAlarms / (count * (1 - Persistence))) / Math.Log(Persistence);
        return !(Summary?.LongestRun > longest) ? null : new(
            WarningKind.Misfit,
            null,
            $"The model does not fit {name}: {Summary.LongestRun} of its {count} values in a row lie on one side of the curve. "
            + "No interval allows for a wrong model, so do not trust them.");
    }
}
