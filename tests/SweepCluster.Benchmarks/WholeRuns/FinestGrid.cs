using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class FinestGrid : IBenchmark
{
    public string Name => "uk-finest";

    public string About => "One run of the whole process for the paper's UK, with all three ranges ten times as fine.";

    public async Task RunAsync(Bench bench)
    {
        var spec = PaperSpec.Write(bench, PaperSpec.R0Step / 10, piStep: 0.0001);
        var text = File.ReadAllText(spec).Replace("to = 0.62, step = 0.005", "to = 0.62, step = 0.0005", StringComparison.Ordinal);
        var secondRegion = text.IndexOf("[[region]]\nname = \"France\"", StringComparison.Ordinal);
        File.WriteAllText(spec, text[..secondRegion] + text[text.IndexOf("[grid]", StringComparison.Ordinal)..]);

        var run = await WholeRun.MeasureAsync(bench, spec);
        var table = new MarkdownTable("Points", "Least RMS", "Seconds", "CPU seconds", "Peak MB");
        table.Add(
            $"{run.Points:N0}",
            $"{run.Regions[0].Loss:0.000}",
            $"{run.Process.Seconds:0.0}",
            $"{run.Process.CpuSeconds:0.0}",
            $"{run.Process.PeakMegabytes:0}");
        table.Print();
    }
}
