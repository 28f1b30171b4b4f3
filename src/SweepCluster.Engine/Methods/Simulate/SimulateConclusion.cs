using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Turns the tallies into the result. The first runs are simulated again, for their trajectories.</summary>
/// <param name="tallies">Of every scenario.</param>
internal sealed class SimulateConclusion(Plan plan, RunLayout layout, SimulateTally[] tallies, SimulatorPool pool)
{
    private readonly int trajectories = plan.Job.Simulation!.Trajectories;
    private readonly SimulateWarnings warnings = new(plan, layout, pool, tallies.Sum(tally => tally.Points));
    private readonly List<Run> runs = [];
    private readonly List<Ensemble> ensembles = [];

    private readonly int[] setByScenarios =
    [
        .. plan.Job.Simulation!.Scenarios.SelectMany(one => one.Settings).Select(one => plan.Model.FindParameter(one.Parameter)).Distinct(),
    ];

    public SimulationResult Draw()
    {
        var points = tallies.Sum(tally => tally.Points) / layout.RunsOfPoint;
        foreach (var (scenario, tally) in plan.Regions.Zip(tallies))
        {
            if (plan.Model.IsRandom)
            {
                AddRandom(scenario, tally, points);
            }
            else
            {
                AddDeterministic(scenario, tally);
            }
        }

        return layout.Summaries.ResultOf(plan, runs, warnings.Summarise()) with { Ensembles = ensembles };
    }

    private void AddDeterministic(RegionPlan scenario, SimulateTally tally)
    {
        var kept = TrajectoriesAt(scenario, tally.Runs.Keys.Take(trajectories - runs.Count));
        var summaries = WithFinalValues(scenario, tally);
        Run[] own = [.. summaries.Select((run, i) => RunAt(scenario, run.Key, run.Value, kept.ElementAtOrDefault(i)))];
        runs.AddRange(own);
        warnings.Check(scenario, [.. tally.Runs.Keys.Zip(own)]);
    }

    /// <param name="points">Of all scenarios, which share the trajectories evenly.</param>
    private void AddRandom(RegionPlan scenario, SimulateTally tally, long points)
    {
        var random = new RandomRuns(plan, layout, scenario, pool);
        foreach (var ofPoint in tally.Runs.Chunk(layout.RunsOfPoint))
        {
            var point = ofPoint[0].Key / layout.RunsOfPoint;
            var share = (int)Math.Clamp(trajectories / points, 1, ofPoint.Length);
            var paths = ensembles.Count < trajectories ? share : 0;
            var kept = paths == 0 ? [] : Trajectories.Of(random.ToTrace(point, new(0, paths)), plan.Model, scenario.Inputs.Rows);
            var first = RunAt(scenario, point, ofPoint[0].Value, null);
            Run[] own = [.. ofPoint.Select((run, i) => Another(first, i + 1, run.Value, kept.ElementAtOrDefault(i)))];
            runs.AddRange(own);
            var spreads = layout.Summaries.All.Select((_, column) => OrderStatistics.SpreadOf(ofPoint.Select(run => run.Value[column])));
            ensembles.Add(new(own, [.. spreads])
            {
                Failed = ofPoint.Count(run => tally.Failed.Contains(run.Key)),
                Bands = tally.Bands.TryGetValue(point, out var stored) ? layout.Bands.Read(stored.Values) : [],
                RunsInBands = stored is null ? 0 : (int)layout.Batches.Size,
            });
        }

        warnings.Check(scenario, tally, random);
    }

    /// <summary>A random run at the point of another.</summary>
    private static Run Another(Run first, int number, double[] summaries, Column[]? trajectory) =>
        new(first.Scenario, first.Axes, summaries[0], summaries[1], summaries[2], summaries[3], trajectory)
        {
            Number = number,
            Summaries = summaries,
            ScenarioValues = first.ScenarioValues,
        };

    private Run RunAt(RegionPlan scenario, long point, double[] summaries, Column[]? trajectory)
    {
        var values = setByScenarios.Length == 0 ? [] : scenario.ParametersAt(point);
        AxisValue ValueOf(int parameter) =>
            new(scenario.NameOf(parameter), scenario.Kernels.Bound.IsDisplaced[parameter] ? double.NaN : values[parameter]);

        return new(scenario.Name, scenario.Grid.Describe(point), summaries[0], summaries[1], summaries[2], summaries[3], trajectory)
        {
            Summaries = summaries,
            ScenarioValues = Array.ConvertAll(setByScenarios, ValueOf),
        };
    }

    /// <summary>The tally's runs. Those that an earlier release stored are run again, for their outputs' last values.</summary>
    private IEnumerable<KeyValuePair<long, double[]>> WithFinalValues(RegionPlan scenario, SimulateTally tally) =>
        tally.Runs.Values.All(summaries => summaries.Length == layout.Summaries.All.Count)
            ? tally.Runs
            : RunAgain(scenario, tally);

    private IEnumerable<KeyValuePair<long, double[]>> RunAgain(RegionPlan scenario, SimulateTally tally)
    {
        var again = DeterministicRunsOf(scenario);
        foreach (var batch in tally.Runs.Chunk(again.BatchSize))
        {
            again.Start(Array.ConvertAll(batch, run => scenario.Grid.ValuesOf(run.Key))).Advance(scenario.Inputs.Rows);
            foreach (var (run, (point, stored)) in batch.Index())
            {
                var summaries = new double[layout.Summaries.All.Count];
                again.Summarise(run, summaries);
                stored.CopyTo(summaries, 0);
                yield return new(point, summaries);
            }
        }
    }

    private List<Column[]> TrajectoriesAt(RegionPlan scenario, IEnumerable<long> points)
    {
        var traced = DeterministicRunsOf(scenario);
        var batches = points.Select(scenario.Grid.ValuesOf).Chunk(traced.BatchSize);
        return [.. batches.SelectMany(batch => Trajectories.Of(traced.Start(batch), plan.Model, scenario.Inputs.Rows))];
    }

    private DeterministicRuns DeterministicRunsOf(RegionPlan scenario) =>
        new(pool, layout.Summaries, scenario.Kernels, scenario.Inputs, scenario.Grid.Combinations);
}
