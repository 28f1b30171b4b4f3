using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Runs scenarios without data. The first runs are simulated again at the end, for their trajectories.</summary>
internal sealed class SimulateMethod(Plan plan, SimulationOptions options) : IMethod
{
    private readonly int[] setByScenarios =
        [.. options.Scenarios.SelectMany(one => one.Settings).Select(setting => plan.Model.FindParameter(setting.Parameter)).Distinct()];

    public IEnumerable<IPhase> Phases => [new SimulatePhase(plan)];

    public IMethodTally Begin(RegionPlan region) => new SimulateTally(region);

    /// <summary>A run is saved in 35 bytes, and takes three times that in memory.</summary>
    public long MostSavedBytes(RegionPlan region) => 32 + (64 * region.Grid.Combinations);

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies) =>
        result with { Simulation = Gather(tallies, new(Simd.Widest)) };

    private SimulationResult Gather(IReadOnlyList<RegionTally> tallies, SimulatorPool pool)
    {
        var runs = new List<Run>();
        var warnings = new SimulateWarnings(plan, pool, tallies.Sum(tally => tally.Points));
        foreach (var scenario in plan.Regions)
        {
            var summaries = tallies[scenario.Index].Part<SimulateTally>().Runs;
            var trajectories = Trajectories(scenario, summaries.Keys.Take(options.Trajectories - runs.Count), pool);
            Run[] own = [.. summaries.Select((run, index) => RunOf(scenario, run.Key, run.Value, trajectories.ElementAtOrDefault(index)))];
            runs.AddRange(own);
            warnings.Check(scenario, [.. summaries.Keys.Zip(own)]);
        }

        var inputs = plan.Regions[0].Inputs;
        return new([.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)], runs, [.. warnings.Summarise()]);
    }

    private Run RunOf(RegionPlan scenario, long point, double[] summary, Column[]? trajectory)
    {
        var values = setByScenarios.Length == 0 ? [] : scenario.ParametersAt(point);
        AxisValue ValueOf(int parameter) =>
            new(scenario.NameOf(parameter), scenario.Kernels.Bound.IsDisplaced[parameter] ? double.NaN : values[parameter]);

        return new(scenario.Name, scenario.Grid.Describe(point), summary[0], summary[1], summary[2], summary[3], trajectory)
        {
            ScenarioValues = Array.ConvertAll(setByScenarios, ValueOf),
        };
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
}
