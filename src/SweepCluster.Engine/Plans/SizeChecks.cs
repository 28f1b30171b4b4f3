using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Plans;

/// <summary>Refuses a job whose parts are each within their limits, but together would take too much memory or time.</summary>
internal static class SizeChecks
{
    public static void Check(Plan plan)
    {
        foreach (var family in plan.Setups.GroupBy(setup => setup.Family))
        {
            var rows = family.Max(setup => LastRow(plan.Job, setup));
            var steps = family.Key.Timeline.Steps(rows);
            var tables = Node.Reach(family.Key.Source.Updates)
                .Count(node => node.DependsOn(Dependence.Time) && !node.DependsOn(Dependence.State));
            Require.That(
                steps <= Limits.Steps,
                new(JobPart.Model, Key: "step"),
                $"A simulation may take {Limits.Steps:N0} steps at most, and the last survey or projection needs {steps:N0}.");
            Require.That(
                tables * steps <= Limits.TableValues,
                new(JobPart.Model),
                $"The model's formulas of time would need {tables * steps:N0} numbers over {steps:N0} steps, and "
                + $"{Limits.TableValues:N0} is the most.");
        }

        if (plan.Job.Simulation is { } simulation)
        {
            var kept = Math.Min(simulation.Trajectories, plan.Setups.Sum(setup => setup.Grid.Combinations));
            Require.That(
                kept * (plan.Setups[0].Feed.Rows + 1) * plan.Model.Series.Count <= Limits.TrajectoryValues,
                new(JobPart.Simulation, Key: "trajectories"),
                $"The trajectories may have {Limits.TrajectoryValues:N0} numbers at most. Keep fewer, or write rows less often.");
        }
    }

    private static int LastRow(Job job, Setup setup) => job.Simulation is not null
        ? setup.Feed.Rows
        : job.Regions[setup.Index].Surveys.Select(survey => survey.Date).Concat(job.Projections.Select(projection => projection.Until))
            .Select(date => date.DayNumber - job.Regions[setup.Index].Start.DayNumber).Append(setup.Feed.Rows).Max();
}
