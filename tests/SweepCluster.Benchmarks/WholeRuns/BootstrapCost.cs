using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class BootstrapCost : IBenchmark
{
    public string Name => "bootstrap-cost";

    public string About => "The whole process for the paper's example, with and without its bootstrap and permutation test.";

    public async Task RunAsync(Bench bench)
    {
        var (without, with) = (PaperSpec.Write(bench, PaperSpec.R0Step), PaperSpec.Write(bench, PaperSpec.R0Step, bootstrap: true));
        var rounds = await bench.RepeatAsync(async () =>
            (Without: await WholeRun.MeasureAsync(bench, without), With: await WholeRun.MeasureAsync(bench, with)));
        var plain = WholeRun.Middle([.. rounds.Select(round => round.Without)]).Process;
        var full = WholeRun.Middle([.. rounds.Select(round => round.With)]).Process;

        var table = new MarkdownTable("Six countries", "Seconds", "Times as long", "Peak MB");
        table.Add("The search alone", $"{plain.Seconds:0.00}", "1.00", $"{plain.PeakMegabytes:0}");
        table.Add("With 1,000 replicates each", $"{full.Seconds:0.00}", $"{full.Seconds / plain.Seconds:0.00}", $"{full.PeakMegabytes:0}");
        table.Print();
    }
}
