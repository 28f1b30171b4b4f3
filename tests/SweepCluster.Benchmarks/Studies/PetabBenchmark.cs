using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Petab;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class PetabBenchmark : IBenchmark
{
    private const double Margin = 0.1;
    private const int PeerSeconds = 20;

    public string Name => "petab";

    public string About =>
        $"Processor time on one thread, from random starts, to come within {Margin} of the least loss known for PEtab problems. " +
        $"SciPy's L-BFGS-B drives a compiled C model and is stopped after {PeerSeconds} s. Each repeat has another seed.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Problem", "Parameters", "Least loss known", "SweepCluster", "SciPy and C", "SciPy's loss", "Ratio");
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

            var runs = new List<(double Ours, double Theirs, double Loss)>();
            for (var seed = 1; seed <= bench.Repeats; seed++)
            {
                var seconds = SecondsToReach(job with { Optimiser = job.Optimiser with { Seed = seed } }, least + Margin);
                var peer = await Bench.Python("imported_fit_scipy", folder, $"{least + Margin}", $"{PeerSeconds}", $"{seed}").MeasureAsync();
                runs.Add((seconds, peer.Figure("seconds"), peer.Figure("loss")));
            }

            var ours = runs.Select(run => run.Ours).Order().ElementAt(runs.Count / 2);
            var (_, theirs, loss) = runs.OrderBy(run => run.Theirs).ElementAt(runs.Count / 2);
            var over = loss > least + Margin ? "over " : "";
            table.Add(
                row[0],
                $"{job.Estimate.Count}",
                $"{least:0.00}",
                double.IsFinite(ours) ? $"{ours:0.00} s" : "not reached",
                $"{over}{theirs:0.00} s",
                $"{loss:0.00}",
                $"{over}{theirs / ours:0.0}");
        }

        table.Print();
    }

    /// <summary>Plans the job, compiles its kernels and runs its starts until they reach a loss. Infinite if the default ones do not.</summary>
    private static double SecondsToReach(Job job, double target)
    {
        var began = Environment.CpuUsage.TotalTime;
        var sweep = Sweep.Create(job);
        var tally = sweep.Begin();
        var runner = sweep.CreateRunner(Simd.Widest);
        var starts = sweep.Phases.Select(phase => phase.Name).ToList().IndexOf("estimate");
        for (var phase = 0; phase < starts; phase++)
        {
            Serial.RunPhase(sweep, phase, tally, runner);
        }

        for (long tile = 0; tile < sweep.Phases[starts].Tiles; tile++)
        {
            var range = new TileRange(starts, tile, tile + 1);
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
