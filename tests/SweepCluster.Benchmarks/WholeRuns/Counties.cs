using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class Counties : IBenchmark
{
    private const string Variable = "JHU_FILES";

    public string Name => "counties";

    public string About =>
        $"Every US county on the paper's plane of beta_l and pi_a. {Variable} names the Johns Hopkins files: CASES,LOOKUP.";

    public async Task RunAsync(Bench bench)
    {
        if (Environment.GetEnvironmentVariable(Variable)?.Split(',') is not [var cases, var lookup])
        {
            Console.WriteLine($"Skipped, since {Variable} is not set.");
            return;
        }

        var spec = Path.Combine(bench.NewFolder(), "counties.toml");
        await File.WriteAllTextAsync(spec, $$"""
            model = "sir-unrecorded"

            [data]
            file = '{{Path.GetFullPath(cases)}}'
            region_column = "Admin2"

            [regions]
            populations = '{{Path.GetFullPath(lookup)}}'

            [grid]
            lockdown = 2020-03-16
            r0 = 2.95
            beta_drop = { from = 0, to = 0.62, step = 0.005 }
            pi_a = { from = 0, to = 0.999, step = 0.001 }
            """);
        var run = await WholeRun.MedianAsync(bench, spec);

        var table = new MarkdownTable("Counties fitted", "Points", "Seconds", "Peak MB");
        table.Add($"{run.Regions.Count:N0}", $"{run.Points:N0}", $"{run.Process.Seconds:0.0}", $"{run.Process.PeakMegabytes:0}");
        table.Print();
    }
}
