using System.Runtime.Intrinsics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class FilterBenchmark : IBenchmark
{
    private const double LeastRatio = 2.5;

    private static readonly Problem[] Problems =
    [
        new("Consett", "consett", Particles: 5_000, Filters: 20, Tolerance: 0.5, ["counts.csv"], "3.629251 2 0.0556942 10 0.612564 38000"),
        new(
            "London",
            "measles",
            Particles: 2_000,
            Filters: 1,
            Tolerance: 10,
            ["peer-cases.csv", "peer-covariates.csv"],
            "0.02 28.9 30.4 0.488 56.8 0.554 0.976 2.9 0.557 0.116 0.0297 5.17e-5 5.14e-5 0.97 0.0878"),
    ];

    public string Name => "filter";

    public string About =>
        "The particle filter on measles in two towns, from their model files, on one thread at 256 bits, beside scalar C written for each.";

    public async Task RunAsync(Bench bench)
    {
        BenchmarkException.ThrowUnless(
            Vector256.IsHardwareAccelerated && System.Numerics.Vector<double>.Count == 4, "The samplers must run at 256 bits.");
        var peer = await bench.CompileAsync("particle_filter");
        var table = new MarkdownTable(
            "Million particle-steps a second", "Particles", "SweepCluster", "C", "Times C", "Our loss", "C's loss", "Bytes allocated");
        var misses = new List<string>();
        foreach (var problem in Problems)
        {
            var region = new Plan(SpecFile.Load(problem.Path("spec.toml")).Job, new()).Regions[0];
            var filter = new ParticleFilter(FilterModel.Of(region.Kernels), SimdWidth.Bits256);
            filter.Run(region.Inputs, [], problem.Particles, key: 0);

            var seed = 0;
            var rounds = await bench.RepeatAsync(async () =>
            {
                var c = await problem.InC(peer, ++seed).MeasureAsync();
                return (C: c.CpuSeconds, CLoss: -c.Figure("mean"), Ours: Measure(filter, region, problem, seed));
            });

            var (ourLoss, theirLoss) = (rounds.Median(round => round.Ours.Loss), rounds.Median(round => round.CLoss));
            BenchmarkException.ThrowUnless(
                Math.Abs(ourLoss - theirLoss) < problem.Tolerance, $"{problem.Name} has the loss {ourLoss}, and in C {theirLoss}.");
            var millions = 1e-6 * problem.Filters * problem.Particles * region.Inputs.Steps;
            var ratio = rounds.Median(round => round.C / round.Ours.Seconds);
            table.Add(
                problem.Name,
                $"{problem.Particles:N0}",
                $"{millions / rounds.Median(round => round.Ours.Seconds):0.0}",
                $"{millions / rounds.Median(round => round.C):0.0}",
                $"{ratio:0.00}",
                $"{ourLoss:0.0}",
                $"{theirLoss:0.0}",
                $"{rounds.Median(round => round.Ours.Bytes):N0}");
            if (ratio < LeastRatio)
            {
                misses.Add(problem.Name);
            }
        }

        table.Print();
        BenchmarkException.ThrowUnless(misses.Count == 0, $"Under {LeastRatio} times as fast as C: {string.Join(", ", misses)}.");
    }

    /// <summary>Processor time, as for the peer. The filter has run before, so its kernels are compiled.</summary>
    private static (double Seconds, double Loss, long Bytes) Measure(ParticleFilter filter, RegionPlan region, Problem problem, int seed)
    {
        var started = Environment.CpuUsage.TotalTime;
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        var loss = 0.0;
        for (var repeat = 0; repeat < problem.Filters; repeat++)
        {
            loss -= filter.Run(region.Inputs, [], problem.Particles, (ulong)((seed * problem.Filters) + repeat)) / problem.Filters;
        }

        var bytes = GC.GetAllocatedBytesForCurrentThread() - allocated;
        return ((Environment.CpuUsage.TotalTime - started).TotalSeconds, loss, bytes);
    }

    /// <param name="Model">Its name in the C program.</param>
    /// <param name="Filters">How many are timed together.</param>
    /// <param name="Tolerance">How far the mean losses of so few filters may differ by chance.</param>
    private sealed record Problem(
        string Name, string Model, int Particles, int Filters, double Tolerance, string[] Files, string Parameters)
    {
        public string Path(string file) => Repository.SharedPath("random", Name.ToLowerInvariant(), file);

        public Launch InC(string program, int seed) =>
            new(program, [Model, $"{Particles}", $"{Filters}", $"{seed}", .. Files.Select(Path), .. Parameters.Split(' ')]);
    }
}
