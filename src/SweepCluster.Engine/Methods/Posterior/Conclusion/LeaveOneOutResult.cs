using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Results;

/// <summary>How well a region's posterior predicts each observation from all the others.</summary>
/// <param name="Samples">How many of the posterior's samples were used.</param>
/// <param name="Series">In the order of <see cref="RegionResult.Series"/> and of their values.</param>
internal sealed record LeaveOneOutResult(int Samples, IReadOnlyList<IReadOnlyList<LeftOut>> Series)
{
    /// <summary>The Pareto k above which an observation's score is unreliable.</summary>
    public double MostParetoK => ParetoSmoothing.MostShape(Samples);

    public IEnumerable<LeftOut> All => Series.SelectMany(scores => scores);
}

/// <param name="Score">The log of the observation's predictive density, given all the others.</param>
/// <param name="InSample">The same given all observations, itself among them.</param>
/// <param name="ParetoK">The shape of the tail of its weights. It is high where the observation sways the fit.</param>
internal readonly record struct LeftOut(double Score, double InSample, double ParetoK);

/// <summary>The leave-one-out score of one region or several.</summary>
/// <param name="Score">The expected log predictive density (elpd). Higher is better.</param>
/// <param name="Error">Its standard error. It is NaN for one observation.</param>
/// <param name="Unreliable">How many observations have too high a Pareto k.</param>
internal sealed record LeaveOneOutTotal(double Score, double Error, double EffectiveParameters, int Observations, int Unreliable)
{
    public static LeaveOneOutTotal Of(IReadOnlyList<LeaveOneOutResult> regions)
    {
        LeftOut[] all = [.. regions.SelectMany(region => region.All)];
        return new(
            all.Sum(one => one.Score),
            ErrorOfSum([.. all.Select(one => one.Score)]),
            all.Sum(one => one.InSample - one.Score),
            all.Length,
            regions.Sum(region => region.All.Count(one => one.ParetoK > region.MostParetoK)));
    }

    /// <summary>Null unless every region has a score.</summary>
    public static LeaveOneOutTotal? Of(SweepResult result)
    {
        LeaveOneOutResult[] scored = [.. result.Regions.Select(region => region.Part<LeaveOneOutResult>()).OfType<LeaveOneOutResult>()];
        return scored.Length > 0 && scored.Length == result.Regions.Count ? Of(scored) : null;
    }

    /// <summary>The standard error of the sum of some independent terms.</summary>
    public static double ErrorOfSum(double[] terms) => Math.Sqrt(terms.Length * terms.Variance());
}
