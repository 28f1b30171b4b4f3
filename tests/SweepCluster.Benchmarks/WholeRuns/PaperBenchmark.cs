using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Benchmarks.WholeRuns;

/// <summary>The paper's six countries on every core, beside the programs that an expert would write by hand.</summary>
/// <param name="isLong">Whether the peers take so long that C runs only once, and Numba not at all.</param>
internal abstract class PaperBenchmark(double r0Step, bool isLong) : IBenchmark
{
    public abstract string Name { get; }

    public abstract string About { get; }

    public async Task RunAsync(Bench bench)
    {
        var spec = PaperSpec.Write(bench, r0Step);
        var regions = SpecFile.Load(spec).Job.Regions;
        var c = await SirGridPeer.CAsync(bench);

        // Taking turns spreads any drift in the machine's speed over both.
        var theirs = new List<List<Measured>>();
        var ours = WholeRun.Middle(await bench.RepeatAsync(async () =>
        {
            var run = await WholeRun.MeasureAsync(bench, spec);
            if (!isLong || theirs.Count == 0)
            {
                theirs.Add(await RunPeerAsync(c, regions, run));
            }

            return run;
        }));

        var table = new MarkdownTable($"{ours.Points:N0} points", "Seconds", "Times as long", "Peak MB");
        Add("`sweep run`, with its database and report", ours.Process.Seconds, ours.Process.PeakMegabytes);
        Add("C with OpenMP", theirs.Median(round => round.Sum(run => run.Seconds)), theirs[0].Max(run => run.PeakMegabytes));
        if (!isLong)
        {
            var numba = await RunPeerAsync(SirGridPeer.Numba, regions, ours);
            Add("Numba, without compiling (one run)", numba.Sum(run => run.Figure("seconds")), numba.Max(run => run.PeakMegabytes));
        }

        table.Print();
        Console.WriteLine("The peers find only each country's least loss. Their losses and counts of points equal ours.");

        void Add(string program, double seconds, double megabytes) =>
            table.Add(program, $"{seconds:0.00}", $"{seconds / ours.Process.Seconds:0.00}", $"{megabytes:0}");
    }

    private async Task<List<Measured>> RunPeerAsync(SirGridPeer peer, IReadOnlyList<Region> regions, WholeRun ours)
    {
        var runs = new List<Measured>();
        foreach (var (region, answer) in regions.Zip(ours.Regions))
        {
            runs.Add(await peer.RunAsync(region, Environment.ProcessorCount, r0Step));
            SirGridPeer.Check(runs[^1], region.Name, answer.Loss, answer.Points);
        }

        return runs;
    }
}

internal sealed class Paper() : PaperBenchmark(PaperSpec.R0Step, isLong: false)
{
    public override string Name => "paper";

    public override string About => "The whole process for the paper's six countries, beside C and Numba on the same cores.";
}

internal sealed class FinerPaper() : PaperBenchmark(PaperSpec.R0Step / 10, isLong: true)
{
    public override string Name => "paper-finer";

    public override string About => "The whole process for the paper with R0 ten times as fine, beside one run of C on the same cores.";
}
