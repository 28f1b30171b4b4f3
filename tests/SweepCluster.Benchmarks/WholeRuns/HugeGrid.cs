using System.Diagnostics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class HugeGrid : IBenchmark
{
    public string Name => "huge-grid";

    public string About => "How soon a grid of over 10^13 points has its first tiles stored, and its memory as it runs on.";

    public async Task RunAsync(Bench bench)
    {
        var how = new SweepStart { Executable = await bench.SweepAsync() };
        var paper = await WholeRun.MeasureAsync(bench, PaperSpec.Write(bench, PaperSpec.R0Step));
        var spec = PaperSpec.Write(bench, r0Step: 0.00005, piStep: 0.000004);
        var size = SpecFile.Load(spec).Sweep.Grids.Sum(grid => (double)grid.Combinations);

        var clock = Stopwatch.StartNew();
        using var sweep = SweepProcess.Start(how, "run", spec, "--out", bench.NewFolder());
        await sweep.WaitForAsync("^search: ");
        var table = new MarkdownTable("Moment", "Seconds", "Peak MB");
        table.Add("The paper, finished", $"{paper.Process.Seconds:0.0}", $"{paper.Process.PeakMegabytes:0}");
        table.Add($"{size:0.0e0} combinations, first tiles stored", $"{clock.Elapsed.TotalSeconds:0.0}", $"{sweep.PeakMegabytes:0}");
        foreach (var seconds in (int[])[10, 30, 60])
        {
            await sweep.WaitUntilAsync($"running for {seconds} s", () => clock.Elapsed.TotalSeconds >= seconds);
            table.Add("Still running", $"{clock.Elapsed.TotalSeconds:0.0}", $"{sweep.PeakMegabytes:0}");
        }

        table.Print();
    }
}
