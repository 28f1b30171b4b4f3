using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>It prints a line for each epidemic as it goes, so that it can be run in pieces and the lines added up.</summary>
internal sealed class RandomCoverage : IBenchmark
{
    private static readonly Range AllSeeds = 0..100;

    public string Name => "coverage-random";

    public string About => "How often Monte Carlo adjusted 95 % intervals hold the truth in random epidemics. It takes --kind and --seeds.";

    public Task RunAsync(Bench bench)
    {
        var kinds = RandomCase.All.Where(kind => bench.Kind is null || kind.Key == bench.Kind).ToList();
        BenchmarkException.ThrowUnless(kinds.Count > 0, $"The kinds are {string.Join(", ", RandomCase.All.Select(kind => kind.Key))}.");
        var (first, count) = (bench.Seeds ?? AllSeeds).GetOffsetAndLength(int.MaxValue);
        var table = new MarkdownTable("The epidemic", "Epidemics", "Held, %", "Warned, %", "CPU seconds a fit");
        foreach (var kind in kinds)
        {
            var before = Environment.CpuUsage.TotalTime;
            var fits = new RegionResult[count];
            Parallel.For(0, count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, i => fits[i] = Fit(kind, first + i));
            string ShareOf(Func<RegionResult, bool> holds) => $"{100.0 * fits.Count(holds) / count:F0}";

            table.Add(
                kind.Name,
                $"{count}",
                string.Join(", ", kind.Truth.Select(one => $"{one.Parameter} {ShareOf(fit => Holds(fit, one.Parameter, one.Value))}")),
                ShareOf(IsWarnedOf),
                $"{(Environment.CpuUsage.TotalTime - before).TotalSeconds / count:F1}");
        }

        Console.WriteLine();
        table.Print();
        return Task.CompletedTask;
    }

    private static RegionResult Fit(RandomCase kind, int seed)
    {
        var fit = Sweep.Create(kind.JobOf(seed)).Run().Regions.Single();
        string Describe(AxisValue truth)
        {
            var (name, low, high) = IntervalOf(fit, truth.Parameter);
            return $"{name} {low:G4} to {high:G4}{(Holds(fit, name, truth.Value) ? "" : " MISSED")}";
        }

        var intervals = kind.Truth.Select(Describe);
        Console.WriteLine($"    {kind.Key} {seed}: {string.Join(", ", intervals)}{(IsWarnedOf(fit) ? ", WARNED" : "")}");
        return fit;
    }

    private static Interval IntervalOf(RegionResult fit, string name) => fit.Findings.Single(one => one.Allowed.Parameter == name).Allowed;

    private static bool Holds(RegionResult fit, string name, double value) =>
        IntervalOf(fit, name).Low <= value && value <= IntervalOf(fit, name).High;

    private static bool IsWarnedOf(RegionResult fit) =>
        fit.Warnings.Any(warning => warning.Kind is WarningKind.Optimiser or WarningKind.Noise);
}
