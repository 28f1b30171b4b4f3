using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>Refuses a job whose parts are each within their limits, but together would take too much memory or time.</summary>
internal static class SizeChecks
{
    public static void Check(Plan plan)
    {
        foreach (var alike in plan.Regions.GroupBy(region => region.Kernels))
        {
            var steps = alike.Max(region => MostSteps(plan, region));
            var tables = Node.Reach(alike.Key.Source.Updates, keeps: IsTable).Count;
            Require.That(
                steps <= Limits.Steps,
                new(JobPart.Model, Key: "step"),
                $"A simulation may take {Limits.Steps:N0} steps at most, and the last survey, projection or forecast needs {steps:N0}.");
            Require.That(
                tables * steps <= Limits.TableValues,
                new(JobPart.Model),
                $"The model's formulas of time would need {tables * steps:N0} numbers over {steps:N0} steps, and "
                + $"{Limits.TableValues:N0} is the most.");
        }
    }

    private static bool IsTable(Node node) => node.DependsOn(Dependence.Time) && !node.DependsOn(Dependence.State);

    private static long MostSteps(Plan plan, RegionPlan region)
    {
        if (plan.Job.Simulation is not null)
        {
            return region.Steps;
        }

        return plan.Job.Projections.Select(projection => CurveRows.OfProjection(region, projection))
            .Append(plan.Future is null ? null : new ForecastRows(plan, region).Inputs)
            .OfType<RegionInputs>()
            .Concat([region.Inputs, CurveRows.OfFit(plan, region)])
            .Max(inputs => inputs.Timeline.Steps(inputs.Rows));
    }
}
