using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>It prints each horizon as it goes, and then a table of their means.</summary>
internal sealed class ForecastCoverage : IBenchmark
{
    public string Name => "coverage-forecasts";

    public string About => "How often the 50 and 95 % intervals of forecasts hold the outcome. It takes --kind and --seeds.";

    public Task RunAsync(Bench bench)
    {
        var kinds = ForecastCase.All.Where(kind => bench.Kind is null || bench.Kind.Split(',').Contains(kind.Key)).ToList();
        BenchmarkException.ThrowUnless(kinds.Count > 0, $"The kinds are {string.Join(", ", ForecastCase.All.Select(kind => kind.Key))}.");
        var table = new MarkdownTable("Noise, loss, counts", "Epidemics", "Before the peak, %", "At it, %", "After it, %");
        foreach (var kind in kinds)
        {
            var (first, count) = (bench.Seeds ?? 0..kind.Epidemics).GetOffsetAndLength(int.MaxValue);
            var studies = Enum.GetValues<Stage>().Order().Select(stage => Study(kind, stage, first, count));
            table.Add([kind.Name, $"{count}", .. studies.Select(study => Describe(study, horizon: null))]);
        }

        Console.WriteLine();
        table.Print();
        return Task.CompletedTask;
    }

    private static ForecastStudy Study(ForecastCase kind, Stage stage, int firstSeed, int count)
    {
        var before = Environment.CpuUsage.TotalTime;
        var study = new ForecastStudy(kind, stage, Enumerable.Range(firstSeed, count));
        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds / count;
        var horizons = Enumerable.Range(1, ForecastStudy.Horizon).Select(horizon => $"{horizon}: {Describe(study, horizon)}");
        Console.WriteLine($"    {kind.Key}, {stage}: {string.Join("; ", horizons)}; warned {study.Warned:P0}; {seconds:F2} CPU s a fit");
        return study;
    }

    private static string Describe(ForecastStudy study, int? horizon)
    {
        var (half, most) = (study.Held(0.5, horizon), study.Held(0.95, horizon));
        return $"{100 * half.Share:F0} ± {100 * half.Error:F1}, {100 * most.Share:F0} ± {100 * most.Error:F1}";
    }
}
