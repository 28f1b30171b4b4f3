using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Petab;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class PetabBenchmark : IBenchmark
{
    private const double Margin = 0.1;
    private const int PeerTimesAsLong = 25;
    private const int LeastPeerSeconds = 15;
    private const int MostPeerSeconds = 70;

    /// <summary>A problem gets no further seed once both sides together have taken this long.</summary>
    private const int SecondsForSeeds = 15;

    public string Name => "petab";

    public string About =>
        $"Processor time on one thread, from random starts, to come within {Margin} of a target loss for PEtab problems. SciPy's " +
        $"L-BFGS-B drives a compiled C model, and may take {PeerTimesAsLong} times as long, from {LeastPeerSeconds} to {MostPeerSeconds} s. " +
        $"Each repeat has another seed, and none begins after {SecondsForSeeds} s.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Problem", "Parameters", "Target", "Seeds", "SweepCluster", "SciPy and C", "SciPy's loss", "Ratio");
        var rows = File.ReadLines(Repository.SharedPath("petab", "EXPECTED.tsv")).Select(line => line.Split('\t')).ToList();
        foreach (var row in rows.Skip(1))
        {
            var least = double.Parse(row[Array.IndexOf(rows[0], "least_loss_found")], CultureInfo.InvariantCulture);
            var folder = bench.NewFolder();
            var job = PetabImport.Write(Directory.GetFiles(Repository.SharedPath("petab", row[0]), "*.yaml").Single(), folder).Spec.Job;
            if (row == rows[1])
            {
                // The engine's own code is compiled on first use, which the peer's imports are not charged for either.
                SecondsToReach(job, least + Margin);
            }

            var fit = AsOneVector(job, folder);
            var runs = new List<(double Ours, StartsRun Theirs)>();
            for (var seed = 1; seed <= bench.Repeats && runs.Sum(run => run.Ours + run.Theirs.Seconds) < SecondsForSeeds; seed++)
            {
                var seconds = SecondsToReach(job with { Optimiser = job.Optimiser with { Seed = seed } }, least + Margin);
                var allowed = Math.Clamp(PeerTimesAsLong * seconds, LeastPeerSeconds, MostPeerSeconds);
                runs.Add((seconds, await fit.RunAsync(fit.DrawStarts(2_000, seed), allowed, least + Margin)));
            }

            var ours = runs.Select(run => run.Ours).Order().ElementAt(runs.Count / 2);
            var theirs = runs.MiddleBy(run => run.Theirs.Seconds).Theirs;
            var over = theirs.Best > least + Margin ? "over " : "";
            table.Add(
                row[0],
                $"{job.Estimate.Count}",
                $"{least:0.00}",
                $"{runs.Count}",
                double.IsFinite(ours) ? $"{ours:0.00} s" : "not reached",
                $"{over}{theirs.Seconds:0.00} s",
                $"{theirs.Best:0.00}",
                $"{over}{theirs.Seconds / ours:0.0}");
        }

        table.Print();
    }

    /// <summary>The problem as PEtab states it, with one objective for all its conditions.</summary>
    private static ScipyFit AsOneVector(Job job, string folder)
    {
        var regions = new Plan(job, new()).Regions;
        FreeParameter[] vector = [.. regions.SelectMany(region => region.Free.Parameters).DistinctBy(parameter => parameter.Name)];
        int PlaceOf(FreeParameter parameter) => Array.FindIndex(vector, other => other.Name == parameter.Name);
        return new(folder, job, regions, vector, [.. regions.Select(region => region.Free.Parameters.Select(PlaceOf).ToArray())]);
    }

    /// <summary>The batches of a wave of starts, with the regions taking turns, so that each soon has a fit.</summary>
    private static List<(long First, long End)> BatchesByTurns(Plan plan, int wave)
    {
        var phase = new StartsPhase(plan, new(plan), wave);
        var batches = new List<(int Turn, long First, long End)>();
        foreach (var region in plan.Regions)
        {
            var offset = batches.Count == 0 ? 0 : batches[^1].End;
            var cut = new Cut(phase.Tiles(region), phase.BatchSize(region));
            batches.AddRange(Enumerable.Range(0, (int)cut.Pieces).Select(turn => (turn, offset + cut[turn].First, offset + cut[turn].End)));
        }

        return [.. batches.OrderBy(batch => batch.Turn).Select(batch => (batch.First, batch.End))];
    }

    /// <summary>Plans the job, compiles its kernels and runs its starts until they reach a loss. Infinite if they never do.</summary>
    private static double SecondsToReach(Job job, double target)
    {
        var plan = new Plan(job, new());
        var waves = Enumerable.Range(0, StartCounts.Waves).Select(wave => BatchesByTurns(plan, wave)).ToList();
        var began = Environment.CpuUsage.TotalTime;
        var sweep = Sweep.Create(job);
        var tally = sweep.Begin();
        var runner = sweep.CreateRunner(Simd.Widest);
        var firstWave = sweep.Phases.Select(phase => phase.Name).ToList().IndexOf("estimate");
        for (var phase = 0; phase < firstWave; phase++)
        {
            Serial.RunPhase(sweep, phase, tally, runner);
        }

        foreach (var range in waves.SelectMany((ofWave, wave) => ofWave.Select(one => new TileRange(firstWave + wave, one.First, one.End))))
        {
            tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);

            // These problems' regions share nothing, so each has a leader of its own.
            if (tally.Leaders() is var leaders && leaders.Count == job.Regions.Count && leaders.Sum(leader => leader.Loss) <= target)
            {
                return (Environment.CpuUsage.TotalTime - began).TotalSeconds;
            }
        }

        return double.PositiveInfinity;
    }
}
