using System.Runtime.ExceptionServices;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Turns a finished tally into the answer. It simulates a few points again, for their curves.</summary>
internal static class Conclusion
{
    public static SweepResult Draw(string id, Plan plan, IReadOnlyList<RegionTally> tallies)
    {
        if (plan.Job.Simulation is { } simulation)
        {
            return new(id, plan.Job, [], plan.Job.Skipped, SimulationRuns.Gather(plan, simulation, tallies, new(Simd.Widest)));
        }

        Setup[] fitted = [.. plan.Setups.Where(setup => tallies[setup.Index].HasFit)];
        var regions = new RegionResult[fitted.Length];
        try
        {
            Parallel.For(0, fitted.Length, () => new Workbench(Simd.Widest), Conclude, _ => { });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        var unfitted = plan.Setups.Where(setup => !tallies[setup.Index].HasFit);
        return new(
            id, plan.Job, regions, [.. plan.Job.Skipped, .. unfitted.Select(setup => WhyUnfitted(setup, tallies[setup.Index]))], null);

        Workbench Conclude(int i, ParallelLoopState _, Workbench bench)
        {
            regions[i] = RegionAnswer.For(new(plan, fitted[i], tallies[fitted[i].Index], bench), hasFigures: i < plan.Job.Report.Figures);
            return bench;
        }
    }

    /// <summary>Says what the first combination of a grid without points breaks.</summary>
    public static string WhyEmpty(Setup setup) => "No point of the grid keeps every bound." + string.Concat(
        setup.Family.BrokenAt(setup.Feed, setup.Grid.ValuesOf(0)).Take(1)
            .Select(one => $" At the first, {one.Constraint.Describe(one.Value)}."));

    private static SkippedRegion WhyUnfitted(Setup setup, RegionTally tally) => new(setup.Name, tally.Points == 0
        ? WhyEmpty(setup)
        : $"None of the {tally.Points:N0} points has a finite loss: the model overflows, is undefined, or gives a count no chance.");
}
