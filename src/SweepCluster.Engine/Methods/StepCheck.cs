using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Runs a point again with half the fixed step, to see whether that step is short enough.</summary>
internal static class StepCheck
{
    /// <summary>The share of its peak by which a curve may move.</summary>
    private const double Tolerance = 1e-3;

    /// <param name="point">A value for each of the region's free parameters.</param>
    /// <param name="whose">Words for the point, such as "the best fit's".</param>
    public static Warning? Of(SimulatorPool pool, RegionPlan region, Series series, double[] point, string whose)
    {
        var timeline = region.Inputs.Timeline;
        if (!region.Kernels.Bound.Model.IsContinuous || timeline.IsAdaptive)
        {
            return null;
        }

        double[] Curve(RegionInputs inputs) => new Tracer(pool, region.Free.Kernels, inputs, [series]).Run(point).Curve(0, 0);
        var coarse = Curve(region.Inputs);
        var fine = Curve(region.Inputs with { Timeline = timeline.Halved() });
        var moved = coarse.Zip(fine, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);
        var peak = fine.Max(Math.Abs);
        if (moved <= Tolerance * peak)
        {
            return null;
        }

        var by = double.IsFinite(moved / peak) ? $"by {100 * moved / peak:G2} % of its peak" : "out of all proportion";
        var remedy = timeline.WarmUpSteps == 0 ? "Set a shorter step." : "Set a shorter step, or more warm_up_steps.";
        return new(WarningKind.IntegrationStep, null, $"Halving the integration step moves {whose} curve of {series.Name} {by}. {remedy}");
    }
}
