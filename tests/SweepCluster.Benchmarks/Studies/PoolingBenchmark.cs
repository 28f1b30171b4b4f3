using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class PoolingBenchmark : IBenchmark
{
    private const double MostRatio = 15;

    public string Name => "pooling";

    public string About =>
        "The posterior of SEIR epidemics of 100 days in 5 towns and in 50, with two pooled parameters each and six shared ones. It is "
        + "processor time in one process, from the job to the result, once the engine itself has been compiled.";

    public Task RunAsync(Bench bench)
    {
        Measure(towns: 5);
        var table = new MarkdownTable("Towns", "CPU seconds", "Gradients", "Least effective samples", "Worst R-hat", "Divergences");
        double Add(int towns)
        {
            var runs = Enumerable.Range(0, bench.Repeats).Select(_ => Measure(towns)).ToList();
            var (regions, seconds) = (runs[0].Result.Regions, runs.Median(run => run.Seconds));
            var (marginals, sampler) = (regions.SelectMany(region => region.Posterior!.Marginals).ToList(), regions[0].Posterior!.Sampler!);
            var hasMixed = regions[0].Warnings.All(warning => warning.Kind is not (WarningKind.Mixing or WarningKind.Divergence));
            BenchmarkException.ThrowUnless(hasMixed, $"{towns} towns have not mixed.");
            table.Add(
                $"{towns}",
                $"{seconds:0.0}",
                $"{sampler.Gradients:N0}",
                $"{marginals.Min(marginal => marginal.EffectiveSamples):N0}",
                $"{marginals.Max(marginal => marginal.RHat):0.000}",
                $"{sampler.Divergences}");
            return seconds;
        }

        var ratio = 1 / Add(5) * Add(50);
        table.Print();
        Console.WriteLine($"Fifty take {ratio:0.0} times as long as five.");
        BenchmarkException.ThrowUnless(ratio <= MostRatio, $"That should be at most {MostRatio}.");
        return Task.CompletedTask;
    }

    private static (double Seconds, SweepResult Result) Measure(int towns)
    {
        var (job, started) = (Pooled.Epidemics(towns), Environment.CpuUsage.TotalTime);
        var result = Sweep.Create(job).Run();
        return ((Environment.CpuUsage.TotalTime - started).TotalSeconds, result);
    }
}
