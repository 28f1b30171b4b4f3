using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>What the finished phases of a random fit say of a region's parameters.</summary>
internal sealed class FittedParameters(Plan plan, RegionPlan region, IReadOnlyList<RegionTally> tallies)
{
    /// <summary>The estimate, or else the best point of the grid. Null if the fit has found none.</summary>
    public double[]? Best => Estimate switch
    {
        _ when region.Free.Parameters.Count == 0 => [],
        { } estimate => estimate.PointOf(region),
        null => Grid.Best(),
    };

    public FilterGridTally Grid => tallies[region.Index].Part<FilterGridTally>();

    public FilterTally Filters => tallies[region.Index].Part<FilterTally>();

    private IHasFittedPoints? Estimate => tallies[plan.Groups[region.Index].First.Index].FittedPoints;

    /// <summary>Whether the grid is the whole fit. Otherwise it has one point, or only gives an estimate its starts.</summary>
    public static bool AreOnGrid(Plan plan, RegionPlan region) => region.Grid.Axes.Count > 0 && plan.Job.Estimate.Count == 0;

    public ParameterDraws Draws() => new(plan, region, Best!, Estimate!.ExploredBy(region));

    /// <summary>What bands and forecasts allow of the parameters, and how many equally likely points that is worth.</summary>
    public (WeightedPoints Points, double Effective) Allowed()
    {
        if (ParameterDraws.InARound(plan, region) > 0)
        {
            return Draws().Result(Filters.Paths);
        }

        var points = AreOnGrid(plan, region) ? Grid.Scores.Weighted() : new([Best!], [1]);
        return (points, points.Effective);
    }
}
