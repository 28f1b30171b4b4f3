using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods;

/// <summary>The reasons for which a region can be left without a fit.</summary>
internal static class NoFit
{
    public const string FromStarts = "No start has a finite loss: the model overflows, is undefined, breaks a bound, or gives a count no "
        + "chance. Check the ranges in [estimate], or give a start.";

    public static string IsStiff(RegionPlan region) =>
        $"The model is stiff: its simulation needs more than {region.Inputs.StepLimit:N0} steps. Raise max_steps or the "
        + "tolerance in [integration], or slow its fastest rates.";

    /// <param name="points">How many points of the grid keep every bound.</param>
    public static string OnGrid(RegionPlan region, long points)
    {
        if (FirstPointRunsOutOfSteps(region))
        {
            return IsStiff(region);
        }

        return points == 0
            ? region.WhyGridIsEmpty()
            : $"None of the {points:N0} points has a finite loss: the model overflows, is undefined, or gives a count no chance.";
    }

    /// <summary>A search keeps no record of why its points failed, so one of them is simulated again.</summary>
    private static bool FirstPointRunsOutOfSteps(RegionPlan region)
    {
        if (!region.Inputs.Timeline.IsAdaptive)
        {
            return false;
        }

        var first = new Query(region.Free.PositionOf(region.FreePointAt(0)), WithSlopes: false);
        return double.IsPositiveInfinity(new Objective(region, region.Free, new(Simd.Widest)).Predict([first])[0].Loss);
    }
}
