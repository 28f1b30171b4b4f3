using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Benchmarks.WholeRuns;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class FinerKernelBenchmark : IBenchmark
{
    private const double R0Step = PaperSpec.R0Step / 10;

    public string Name => "kernel-finer";

    public string About => "The search of the paper with R0 ten times as fine, on one thread. C runs once, and we run after each country.";

    public async Task RunAsync(Bench bench)
    {
        var job = SpecFile.Load(PaperSpec.Write(bench, R0Step)).Job;
        var c = await SirGridPeer.CAsync(bench);
        var theirs = new List<Measured>();
        var ours = new List<TimedSearch>();
        foreach (var region in job.Regions)
        {
            theirs.Add(await c.RunAsync(region, threads: 1, R0Step));
            ours.Add(TimedSearch.Run(job, new(), Simd.Widest));
        }

        var byPoints = TimedSearch.Run(job, new() { Boxes = BoxPruning.Never }, Simd.Widest);
        BenchmarkException.ThrowUnless(ours.TrueForAll(run => run.Tally.SequenceEqual(byPoints.Tally)), "Boxes changed the answer.");
        foreach (var (region, run, leader) in job.Regions.Zip(theirs, byPoints.Leaders))
        {
            SirGridPeer.Check(run, region.Name, leader.Loss, byPoints.Points / job.Regions.Count);
        }

        var baseline = theirs.Sum(run => run.Figure("seconds"));
        var table = new MarkdownTable($"{byPoints.Points:N0} points", "Points simulated", "Seconds", "Times as fast as C");
        Add("C: every day of every point is simulated", 100, baseline);
        Add("Boxes, pruning and sharing", TimedSearch.PercentSimulated(job), ours.Median(run => run.Seconds));
        Add("Pruning and sharing (one run)", 100, byPoints.Seconds);
        table.Print();

        void Add(string name, double percent, double seconds) =>
            table.Add(name, $"{percent:0.#} %", $"{seconds:0.00}", $"{baseline / seconds:0.0}");
    }
}
