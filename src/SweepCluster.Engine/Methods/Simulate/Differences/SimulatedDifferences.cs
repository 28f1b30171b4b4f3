using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>
/// Subtracts from each run of a scenario the run at the same place in the one that it is set against. Every pair has its summaries. The
/// pairs behind the first points' bands are run again, side by side, for their curves.
/// </summary>
/// <param name="tallies">Of every scenario.</param>
internal sealed class SimulatedDifferences(Plan plan, RunLayout layout, SimulateTally[] tallies, SimulationResult simulation)
{
    /// <summary>Pairs × steps × states and outputs, which take a few seconds. Each scenario's first point has curves even so.</summary>
    private const double MostWork = 3e8;

    private readonly double[] times = [.. simulation.Times];
    private readonly PeopleCounts counts = new(plan.Model);

    public List<ScenarioDifference> All()
    {
        var all = new List<ScenarioDifference>();
        var scenarios = ScenarioPairs.Of(plan).ToList();
        var runs = scenarios.Count == 0 ? null : simulation.Runs.ToLookup(run => run.Scenario);
        Dictionary<long, Run> ById(RegionPlan scenario) => tallies[scenario.Index].Runs.Keys.Zip(runs![scenario.Name]).ToDictionary();

        foreach (var (index, pairs) in scenarios.Index())
        {
            var (own, other) = (ById(pairs.Own), ById(pairs.Other));
            var curvesLeft = index < layout.Bands.Points ? PointsWithCurves(scenarios.Count) : 0;
            for (long ensemble = 0; ensemble < layout.EnsemblesOf(pairs.Own); ensemble++)
            {
                // A point that breaks a bound has no runs.
                var otherEnsemble = pairs.OtherPointOf(ensemble * layout.Rows) / layout.Rows;
                if (RunsOf(ensemble, own) is [_, ..] first && RunsOf(otherEnsemble, other) is [_, ..] second)
                {
                    var outputs = curvesLeft-- > 0 ? Curves(Start(pairs.Own, ensemble), Start(pairs.Other, otherEnsemble)) : [];
                    all.Add(Of(first, second, outputs));
                }
            }
        }

        return all;
    }

    /// <summary>For each scenario of a pair, the first point at which it loses an event by putting it before the start.</summary>
    public IEnumerable<Warning> LostEvents() => plan.Model.Events.Count == 0
        ? []
        : ScenarioPairs.Of(plan).SelectMany(LostEvents).DistinctBy(lost => lost.Scenario).Select(lost => lost.Warning);

    private static Spread SpreadOf(double[] values)
    {
        var quantiles = OrderStatistics.SpreadOf(values).Quantiles;
        return new(quantiles[quantiles.Count / 2], new(quantiles[0], quantiles[^1]));
    }

    /// <inheritdoc cref="PairedDifference.Symmetric"/>
    private static RunSpread Symmetric(double[] differences)
    {
        var (own, swapped) = (OrderStatistics.SpreadOf(differences), OrderStatistics.SpreadOf(differences.Select(one => -one)));
        return own with { Quantiles = [.. own.Quantiles.Zip(swapped.Quantiles.Reverse(), (mine, theirs) => (mine - theirs) / 2)] };
    }

    private static double MeanOf(double[] values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    private static double[] SoundValues(IRuns runs, int series)
    {
        var values = runs.Values(series).ToArray();
        var statuses = runs.Statuses;
        for (var run = 0; run < values.Length; run++)
        {
            values[run] = statuses[run] == 0 ? values[run] : double.NaN;
        }

        return values;
    }

    private IEnumerable<(string Scenario, Warning Warning)> LostEvents(ScenarioPairs pairs)
    {
        var (ownEvents, otherEvents) = (new EventTimes(pairs.Own), new EventTimes(pairs.Other));
        foreach (var point in tallies[pairs.Own.Index].Runs.Keys.Select(id => id / layout.RunsOfPoint).Distinct())
        {
            var otherPoint = pairs.OtherPointOf(point) + point % layout.Rows;
            var (own, other) = (pairs.Own.ParametersAt(point), pairs.Other.ParametersAt(otherPoint));
            if (ownEvents.Lost(own, other) is { } ofOwn)
            {
                yield return Said(pairs.Own, point, ofOwn);
            }

            if (otherEvents.Lost(other, own) is { } ofOther)
            {
                yield return Said(pairs.Other, otherPoint, ofOther);
            }
        }

        (string, Warning) Said(RegionPlan scenario, long point, string words) =>
            (scenario.Name, new(WarningKind.Run, null, $"{layout.NameOf(scenario, point)}: The scenario {words}"));
    }

    /// <summary>Of each scenario.</summary>
    private long PointsWithCurves(int scenarios)
    {
        var workOfPoint = (double)layout.Batches.Size * Math.Max(1, plan.Regions[0].Steps) * plan.Model.Series.Count;
        return Math.Max(1, (long)Math.Min(layout.Bands.Points, MostWork / workOfPoint) / scenarios);
    }

    private Run[] RunsOf(long ensemble, Dictionary<long, Run> byId)
    {
        var first = ensemble * layout.RunsOfEnsemble;
        return byId.ContainsKey(first) ? [.. Enumerable.Range(0, layout.RunsOfEnsemble).Select(place => byId[first + place])] : [];
    }

    private ScenarioDifference Of(Run[] own, Run[] other, OutputDifference[] outputs)
    {
        RunSpread SpreadOfSummary(int column) => Symmetric(
            [.. own.Zip(other, (first, second) => PairedDifference.Between(first.Summaries[column], second.Summaries[column]))]);

        RunSpread[] spreads = [.. Enumerable.Range(0, simulation.Summaries.Count).Select(SpreadOfSummary)];
        return new(Run.NameOf(own[0].Scenario, own[0].Axes), Run.NameOf(other[0].Scenario, other[0].Axes), outputs)
        {
            Axes = own[0].Axes,
            PairsInOutputs = outputs.Length == 0 ? 0 : (int)layout.Batches.Size,
            Summaries = Array.ConvertAll(spreads, spread => spread.Quantiles[spread.Quantiles.Count / 2]),
            Spreads = layout.HasEnsembles ? spreads : [],
        };
    }

    /// <summary>Each batch has a pool of its own, since all go from row to row together.</summary>
    private IRuns Start(RegionPlan scenario, long ensemble) => plan.Model.IsRandom
        ? new RandomRuns(plan, layout, scenario, new(Simd.Widest)).ToTrace(layout.RunsIn(ensemble, batch: 0))
        : layout.StartFirstBatch(scenario, ensemble, Simd.Widest);

    private OutputDifference[] Curves(IRuns own, IRuns other)
    {
        var all = plan.Model.Series;
        PairedDifference[] paired = [.. all.Select(series => new PairedDifference(counts, series, (int)layout.Batches.Size, SpreadOf))];
        var means = Array.ConvertAll(paired, _ => new double[times.Length]);
        var outcomeMeans = Array.ConvertAll(paired, _ => new double[times.Length]);
        for (var row = 0; row < times.Length; row++)
        {
            own.Advance(row);
            other.Advance(row);
            for (var series = 0; series < all.Count; series++)
            {
                means[series][row] = MeanOf(paired[series].AddRow(SoundValues(own, series), SoundValues(other, series)));
                outcomeMeans[series][row] = all[series].IsFlow ? MeanOf(paired[series].Outcomes) : means[series][row];
            }
        }

        OutputDifference Result(PairedDifference one, int series)
        {
            var difference = one.Result(rows => Spread.CurveOf(all[series].Name, default, times, rows, layout.HasEnsembles));
            var totalMeans = all[series].IsFlow ? outcomeMeans[series] : null;
            return layout.HasEnsembles ? difference with { Means = means[series], TotalMeans = totalMeans } : difference;
        }

        return [.. paired.Select(Result)];
    }
}
