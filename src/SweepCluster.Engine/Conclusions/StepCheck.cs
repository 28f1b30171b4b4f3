using SweepCluster.Engine.Models;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Runs a point of a continuous model again with half the step, to see whether the step is short enough.</summary>
internal static class StepCheck
{
    /// <summary>The share of its peak by which a curve may move.</summary>
    private const double Tolerance = 1e-3;

    /// <param name="whose">Words for the point, such as "the best fit's".</param>
    public static Warning? Of(Workbench bench, Setup setup, Series series, long point, string whose)
    {
        if (!setup.Family.Shape.Model.IsContinuous)
        {
            return null;
        }

        double[] Curve(Feed feed) => new Tracer(bench, setup, [series], feed).Run(point).Curve(0, 0);

        var (coarse, fine) = (Curve(setup.Feed), Curve(setup.Feed with { Timeline = setup.Feed.Timeline.Halved() }));
        var (moved, peak) = (coarse.Zip(fine, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max), fine.Max(Math.Abs));
        var by = double.IsFinite(moved / peak) ? $"by {100 * moved / peak:G2} % of its peak" : "out of all proportion";
        var remedy = setup.Feed.Timeline.WarmUpSteps == 0 ? "Set a shorter step." : "Set a shorter step, or more warm_up_steps.";
        return moved <= Tolerance * peak
            ? null
            : new(WarningKind.IntegrationStep, null, $"Halving the integration step moves {whose} curve of {series.Name} {by}. {remedy}");
    }
}
