using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class StartUp : IBenchmark
{
    private const string BaselineVariable = "BASELINE_SWEEP";

    public string Name => "start-up";

    public string About => $"The whole process for a grid of 112 points, by turns with the published sweep that {BaselineVariable} names.";

    public async Task RunAsync(Bench bench)
    {
        var spec = WriteTinySpec(bench);
        List<(string Name, string Program)> builds = [("This build", await bench.SweepAsync())];
        if (Environment.GetEnvironmentVariable(BaselineVariable) is { Length: > 0 } baseline)
        {
            builds.Insert(0, ("The baseline", baseline));
        }

        async Task<List<Measured>> RunEachAsync()
        {
            var round = new List<Measured>();
            foreach (var (_, program) in builds)
            {
                round.Add(await new Launch(program, "run", spec, "--out", bench.NewFolder()).MeasureAsync());
            }

            return round;
        }

        // The first round only brings the programs' files into memory.
        await RunEachAsync();
        var rounds = await bench.RepeatAsync(RunEachAsync);

        var table = new MarkdownTable("A tiny run", "Seconds", "Times as long", "CPU seconds", "Peak MB");
        foreach (var (i, build) in builds.Index())
        {
            var runs = rounds.ConvertAll(round => round[i]);
            var seconds = runs.Median(run => run.Seconds);
            table.Add(
                build.Name,
                $"{seconds:0.00}",
                $"{seconds / rounds.Median(round => round[0].Seconds):0.00}",
                $"{runs.Median(run => run.CpuSeconds):0.00}",
                $"{runs.Median(run => run.PeakMegabytes):0}");
        }

        table.Print();
    }

    /// <summary>The boarding school with a coarse grid. It uses only keys that the first release knows.</summary>
    private static string WriteTinySpec(Bench bench)
    {
        var folder = bench.NewFolder();
        File.Copy(Repository.Path("examples", "models", "sir.toml"), Path.Combine(folder, "sir.toml"));
        File.Copy(Repository.Path("examples", "data", "boarding-school.csv"), Path.Combine(folder, "counts.csv"));
        var spec = Path.Combine(folder, "tiny.toml");
        File.WriteAllText(spec, """
            model = "sir.toml"

            [data]
            file = "counts.csv"
            count_column = "in_bed"
            counts = "current"

            [[region]]
            name = "Boarding school"
            population = 763

            [fit]
            output = "in_bed"

            [grid]
            beta = { from = 1, to = 2.5, step = 0.1 }
            gamma = { from = 0.2, to = 0.8, step = 0.1 }
            """);
        return spec;
    }
}
