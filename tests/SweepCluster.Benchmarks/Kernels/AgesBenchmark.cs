using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class AgesBenchmark : IBenchmark
{
    /// <summary>The sides of the grids give each size about the same work.</summary>
    private static readonly (int Groups, int Side, LossKind Loss)[] Cases =
    [
        (1, 384, LossKind.Rms),
        (4, 432, LossKind.Rms),
        (16, 144, LossKind.Rms),
        (48, 48, LossKind.Rms),
        (128, 16, LossKind.Rms),
        (1, 384, LossKind.NegativeBinomial),
    ];

    public string Name => "ages";

    public string About => "An SIR by age with dense contacts, on one thread with nothing pruned, beside the same loops in vectorised C.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Model", "Seconds in C", "Times C, in arrays", "Times C, in scalars", "Seconds to compile");
        foreach (var (groups, side, loss) in Cases)
        {
            var job = AgeSir.Job(AgeSir.InArrays(groups), side, loss);
            var program = await bench.CompileAsync("age_sir", "-ffast-math", $"-DGROUPS={groups}");
            var c = new Launch(program, $"{side}", loss == LossKind.Rms ? "rms" : "negative-binomial")
            {
                Input = string.Join('\n', job.Regions[0].Observations.Select(observation => observation.Count)),
            };

            var begun = CpuSeconds();
            var arrays = new Search(job);
            var cold = CpuSeconds() - begun;
            var scalars = new Search(job with { Model = AgeSir.InScalars(groups) });
            var rounds = await bench.RepeatAsync(async () =>
            {
                var printed = (await c.MeasureAsync()).Output.Split(' ');
                var least = double.Parse(printed[0], CultureInfo.InvariantCulture);
                var seconds = double.Parse(printed[1], CultureInfo.InvariantCulture);
                return (C: seconds, Arrays: arrays.Time(least), Scalars: scalars.Time(least));
            });

            table.Add(
                loss == LossKind.Rms ? $"{2 * groups} states" : $"{2 * groups} states, negative binomial",
                $"{rounds.Median(round => round.C):0.00}",
                $"{rounds.Median(round => round.C / round.Arrays):0.00}",
                $"{rounds.Median(round => round.C / round.Scalars):0.00}",
                $"{Math.Max(0, cold - rounds.Median(round => round.Arrays)):0.0}");
        }

        table.Print();
    }

    // The peer reports its process's CPU time, so ours is measured in the same way.
    private static double CpuSeconds() => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>A job's search phase, which has been run once and so is compiled.</summary>
    private sealed class Search
    {
        private readonly Sweep _sweep;
        private readonly ITileRunner _runner;

        public Search(Job job)
        {
            _sweep = Sweep.Create(job, new() { Prune = false, Share = false });
            _runner = _sweep.CreateRunner(Simd.Widest);
            Run();
        }

        /// <summary>The CPU seconds that it takes. It must find the given least loss, to the nine digits that the peer prints.</summary>
        public double Time(double least)
        {
            var begun = CpuSeconds();
            var found = Run();
            BenchmarkException.ThrowUnless(Math.Abs(found / least - 1) < 1e-8, $"Our least loss is {found}, but the peer's is {least}.");
            return CpuSeconds() - begun;
        }

        private double Run()
        {
            var tally = _sweep.Begin();
            Serial.RunPhase(_sweep, 0, tally, _runner);
            return tally.Leaders()[0].Loss;
        }
    }
}
