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
    private readonly long allEnsembles = tallies.Sum(tally => tally.Points) / layout.RunsOfEnsemble;
    private readonly List<Run> runs = [];
    private readonly List<Ensemble> ensembles = [];
    private readonly ScenarioValues scenarioValues = new(plan);

    public SimulationResult Draw()
    {
        foreach (var (scenario, tally) in plan.Regions.Zip(tallies))
        {
            var first = runs.Count;
            if (layout.HasEnsembles)
            {
                AddEnsembles(scenario, tally);
            }
            else
            {
                runs.AddRange(RunsOf(scenario, WithFinalValues(scenario, tally), [.. tally.Runs.Keys.Take(trajectories - runs.Count)]));
            }

            if (plan.Model.IsRandom)
            {
                warnings.Check(scenario, tally, new(plan, layout, scenario, pool));
            }
            else
            {
                warnings.Check(scenario, [.. tally.Runs.Keys.Zip(runs[first..])]);
            }
        }

        return layout.Summaries.ResultOf(plan, runs, warnings.Summarise()) with { Ensembles = ensembles };
    }

    /// <summary>The ensembles of all scenarios share the trajectories evenly. A table's come from all over it.</summary>
    private void AddEnsembles(RegionPlan scenario, SimulateTally tally)
    {
        foreach (var members in tally.Runs.Chunk(layout.RunsOfEnsemble))
        {
            var share = ensembles.Count < trajectories ? (int)Math.Clamp(trajectories / allEnsembles, 1, members.Length) : 0;
            var places = Enumerable.Range(0, share).Select(i => layout.Rows > 1 ? (long)i * members.Length / share : i);
            Run[] own = [.. RunsOf(scenario, members, [.. places.Select(place => members[place].Key)])];
            runs.AddRange(own);
            var spreads = layout.Summaries.All.Select((_, column) => OrderStatistics.SpreadOf(members.Select(run => run.Value[column])));
            var bands = BandsOf(scenario, tally, ensemble: members[0].Key / layout.RunsOfEnsemble);
            ensembles.Add(new(own, [.. spreads])
            {
                Failed = members.Count(run => tally.Failed.Contains(run.Key)),
                Bands = bands,
                RunsInBands = bands.Length == 0 ? 0 : (int)layout.Batches.Size,
            });
        }
    }

    /// <param name="members">The summaries of every run of some points, by id.</param>
    /// <param name="traced">The ids of those that keep their trajectory.</param>
    private IEnumerable<Run> RunsOf(RegionPlan scenario, IEnumerable<KeyValuePair<long, double[]>> members, long[] traced)
    {
        var kept = traced.Zip(TrajectoriesOf(scenario, traced)).ToDictionary();

        // The runs of a point share these.
        AxisValue[] axes = [], values = [];
        TableRow? row = null;
        foreach (var (id, summaries) in members)
        {
            var (point, number) = Math.DivRem(id, layout.RunsOfPoint);
            if (number == 0)
            {
                axes = scenario.Grid.Describe(point);
                values = scenarioValues.At(scenario.Kernels, scenario.Inputs, scenario.Grid.ValuesOf(point));
                row = layout.RowOf(point);
            }

            yield return new(scenario.Name, axes, summaries[0], summaries[1], summaries[2], summaries[3], kept.GetValueOrDefault(id))
            {
                Number = plan.Model.IsRandom ? (int)number + 1 : null,
                Row = row,
                Summaries = summaries,
                ScenarioValues = values,
            };
        }
    }

    /// <summary>Those of random runs are stored. The first batch of a deterministic table is run again.</summary>
    private RunBand[] BandsOf(RegionPlan scenario, SimulateTally tally, long ensemble)
    {
        if (plan.Model.IsRandom || ensemble >= layout.BandedEnsembles(scenario))
        {
            return tally.Bands.TryGetValue(ensemble, out var stored) ? layout.Bands.Read(stored.Values) : [];
        }

        return layout.Bands.Of(layout.StartFirstBatch(scenario, ensemble, pool.Width));
    }

    /// <summary>The tally's runs. Those that an earlier release stored are run again, for their outputs' last values.</summary>
    private IEnumerable<KeyValuePair<long, double[]>> WithFinalValues(RegionPlan scenario, SimulateTally tally) =>
        tally.Runs.Values.All(summaries => summaries.Length == layout.Summaries.All.Count)
            ? tally.Runs
            : RunAgain(scenario, tally);

    private IEnumerable<KeyValuePair<long, double[]>> RunAgain(RegionPlan scenario, SimulateTally tally)
    {
        var again = layout.DeterministicRunsOf(scenario, pool);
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

    /// <param name="ids">Of one ensemble, if the model is random.</param>
    private List<Column[]> TrajectoriesOf(RegionPlan scenario, long[] ids)
    {
        Column[][] Trace(IRuns started) => Trajectories.Of(started, plan.Model, scenario.Inputs.Rows);

        if (plan.Model.IsRandom)
        {
            return ids is [] ? [] : [.. Trace(new RandomRuns(plan, layout, scenario, pool).ToTrace(ids))];
        }

        var traced = layout.DeterministicRunsOf(scenario, pool);
        return [.. ids.Select(scenario.Grid.ValuesOf).Chunk(traced.BatchSize).SelectMany(batch => Trace(traced.Start(batch)))];
    }
}
