using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Benchmarks.WholeRuns;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class KernelBenchmark : IBenchmark
{
    /// <summary>What a day of the model cannot do without: two for the infections, and one each for S, I and the loss.</summary>
    private const int MultipliesADay = 5;

    public string Name => "kernel";

    public string About => "The search of the paper's six countries on one thread, beside C built for the same vectors.";

    public async Task RunAsync(Bench bench)
    {
        var job = SpecFile.Load(PaperSpec.Write(bench, PaperSpec.R0Step)).Job;
        var answers = Serial.Run(job).Regions;
        var multiplies = MultipliesADay * answers.Sum(answer => (double)answer.Points * answer.Region.Observations[^1].Day);
        var (c, peak) = (await SirGridPeer.CAsync(bench), new Launch(await bench.CompileAsync("fma_peak")));
        (string Name, SweepOptions Options)[] ways =
        [
            ("Boxes, pruning and sharing: most points are never simulated", new()),
            ("Pruning and sharing: most simulations stop early", new() { Boxes = BoxPruning.Never }),
            ("Sharing alone: every point is simulated to its end", new() { Prune = false }),
            ("None of them: every day of every point is simulated", new() { Prune = false, Share = false }),
        ];

        var rounds = await bench.RepeatAsync(async () =>
        {
            var seconds = 0.0;
            foreach (var answer in answers)
            {
                var run = await c.RunAsync(answer.Region, threads: 1);
                SirGridPeer.Check(run, answer.Region.Name, answer.Best.Loss, answer.Points);
                seconds += run.Figure("seconds");
            }

            var ours = Array.ConvertAll(ways, way => TimedSearch.Run(job, way.Options, Simd.Widest));
            BenchmarkException.ThrowUnless(ours.All(run => run.Tally.SequenceEqual(ours[^1].Tally)), "A short cut changed the answer.");
            BenchmarkException.ThrowUnless(
                ours[0].Leaders.Select(leader => leader.Loss).SequenceEqual(answers.Select(answer => answer.Best.Loss)),
                "The search alone found another loss than the whole sweep.");
            return (C: seconds, Ours: ours, Peak: (await peak.MeasureAsync()).Figure("fma_per_s"));
        });

        var (baseline, fastest) = (rounds.Median(round => round.C), rounds.Median(round => round.Peak));
        var table = new MarkdownTable(
            $"{answers.Sum(answer => answer.Points):N0} points", "Points simulated", "Seconds", "Times as fast as C", "Of the FMA peak");
        table.Add("C: every day of every point is simulated", "100 %", $"{baseline:0.00}", "1.0", Share(baseline));
        foreach (var (index, (name, options)) in ways.Index())
        {
            var seconds = rounds.Median(round => round.Ours[index].Seconds);
            var percent = index == 0 ? TimedSearch.PercentSimulated(job) : 100;
            table.Add(name, $"{percent:0.#} %", $"{seconds:0.00}", $"{baseline / seconds:0.00}", options.Share ? "" : Share(seconds));
        }

        table.Print();

        string Share(double seconds) => $"{100 * multiplies / seconds / fastest:0} %";
    }
}
