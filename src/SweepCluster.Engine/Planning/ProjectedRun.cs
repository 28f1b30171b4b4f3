using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>How one region is run under a projection.</summary>
/// <param name="Baseline">Null unless it is set against another.</param>
internal sealed record ProjectedRun(Projection Projection, RegionInputs Rows, ParameterChanges Changes, BaselineRun? Baseline)
{
    /// <summary>Projections that end before the region's time 0 are left out.</summary>
    public static IEnumerable<ProjectedRun> AllOf(Plan plan, RegionPlan region)
    {
        foreach (var (projection, changes) in plan.Job.Projections.Zip(plan.Changes))
        {
            if (CurveRows.OfProjection(region, projection) is { } rows)
            {
                yield return new(projection, rows, changes, projection.Against is { } name ? BaselineOf(plan, region, name, rows) : null);
            }
        }
    }

    private static BaselineRun BaselineOf(Plan plan, RegionPlan region, string name, RegionInputs rows)
    {
        var (other, changes) = plan.Job.Projections.Zip(plan.Changes).FirstOrDefault(one => one.First.Name == name);
        return other is null ? new(rows, Changes: null) : new(rows with { SwitchTime = CurveRows.StartOf(other, region) }, changes);
    }
}

/// <summary>What a projection is set against, on that projection's rows: so it is cut short or run on, wherever it ends itself.</summary>
/// <param name="Changes">Null for the fit itself.</param>
internal sealed record BaselineRun(RegionInputs Rows, ParameterChanges? Changes);
