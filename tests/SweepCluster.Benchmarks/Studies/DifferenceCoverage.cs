using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class DifferenceCoverage : IBenchmark
{
    private static readonly Range AllSeeds = 0..400;
    private static readonly double[] Levels = [0.5, 0.95];

    public string Name => "coverage-differences";

    public string About => "How often the intervals of what an earlier lockdown averts hold the truth. It takes --kind and --seeds.";

    public Task RunAsync(Bench bench)
    {
        var kinds = LockdownCase.All.Where(kind => bench.Kind is null || kind.Key == bench.Kind).ToList();
        BenchmarkException.ThrowUnless(kinds.Count > 0, $"The kinds are {string.Join(", ", LockdownCase.All.Select(kind => kind.Key))}.");
        var (first, count) = (bench.Seeds ?? AllSeeds).GetOffsetAndLength(int.MaxValue);
        var table = new MarkdownTable(
            "The fit", "Level, %", "Epidemics", "Held, %", $"Sums of {DifferenceStudy.RegionsInSum} regions, %", "With other luck, %");
        foreach (var kind in kinds)
        {
            foreach (var level in Levels)
            {
                var study = new DifferenceStudy(kind, Enumerable.Range(first, count), level);
                var otherLuck = kind is { IsRandom: true, IsPairedByEngine: false } ? Percent(study.HeldWithOtherLuck) : "";
                table.Add(kind.Name, $"{100 * level}", $"{study.Fitted}", Percent(study.Held), Percent(study.SumsHeld), otherLuck);
            }
        }

        table.Print();
        return Task.CompletedTask;
    }

    private static string Percent(double share) => $"{100 * share:F1}";
}
