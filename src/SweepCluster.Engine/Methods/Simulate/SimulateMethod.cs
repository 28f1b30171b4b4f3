using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Runs scenarios without data. The first runs are simulated again at the end, for their trajectories.</summary>
internal sealed class SimulateMethod(Plan plan, SimulationOptions options) : IMethod
{
    public IEnumerable<IPhase> Phases => [new SimulatePhase(plan)];

    public IMethodTally Begin(RegionPlan region) => new SimulateTally(region);

    /// <summary>A run is saved in 35 bytes, and takes three times that in memory.</summary>
    public long MostSavedBytes(RegionPlan region) => 32 + (64 * region.Grid.Combinations);

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies) =>
        result with { Simulation = Gather(tallies, new(Simd.Widest)) };

    private SimulationResult Gather(IReadOnlyList<RegionTally> tallies, SimulatorPool pool)
    {
        var runs = new List<Run>();
        var warnings = new List<Warning>();
        foreach (var scenario in plan.Regions)
        {
            var summaries = tallies[scenario.Index].Part<SimulateTally>().Runs;
            var trajectories = Trajectories(scenario, summaries.Keys.Take(options.Trajectories - runs.Count), pool);
            foreach (var (index, (point, summary)) in summaries.Index())
            {
                var axes = scenario.Grid.Describe(point);
                runs.Add(new(scenario.Name, axes, summary[0], summary[1], summary[2], summary[3], trajectories.ElementAtOrDefault(index)));
            }

            warnings.AddRange(
                WarningsOf(scenario, summaries, pool).Select(one => one with { Message = $"{scenario.Name}: {one.Message}" }));
        }

        var inputs = plan.Regions[0].Inputs;
        return new([.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)], runs, warnings);
    }

    private List<Column[]> Trajectories(RegionPlan scenario, IEnumerable<long> points, SimulatorPool pool)
    {
        var series = plan.Model.Series;
        var all = new List<Column[]>();
        var tracer = new Tracer(pool, scenario.Kernels, scenario.Inputs, series);
        foreach (var batch in points.Select(scenario.Grid.ValuesOf).Chunk(tracer.Capacity))
        {
            tracer.Run(batch);
            all.AddRange(batch.Select((_, lane) => series.Select((one, i) => new Column(one.Name, tracer.Curve(i, lane))).ToArray()));
        }

        return all;
    }

    private IEnumerable<Warning> WarningsOf(RegionPlan scenario, SortedDictionary<long, double[]> runs, SimulatorPool pool)
    {
        if (runs.Count == 0)
        {
            yield return new(WarningKind.Data, null, scenario.WhyGridIsEmpty());
            yield break;
        }

        // The run with the highest peak is the likeliest to need a shorter step. One that has blown up counts as highest.
        var steepest = runs.MaxBy(run => double.IsNaN(run.Value[0]) ? double.PositiveInfinity : run.Value[0]).Key;
        var peak = plan.Model.FindSeries(plan.Model.Definition.Roles.Peak);
        if (StepCheck.Of(pool, scenario, peak ?? plan.Series[0].Output, scenario.Grid.ValuesOf(steepest), "a run's") is { } step)
        {
            yield return step;
        }

        var undefined = peak is null ? 0 : runs.Values.Count(summary => double.IsNaN(summary[0]));
        if (undefined > 0)
        {
            var fault = scenario.Inputs.Timeline.IsAdaptive ? "overflows, is undefined or is too stiff" : "overflows or is undefined";
            yield return new(WarningKind.Data, null, $"The model {fault} in {undefined:N0} of {runs.Count:N0} runs.");
        }

        foreach (var warning in UnusedSettings.Of(scenario))
        {
            yield return warning;
        }
    }
}
