using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.Peers;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

internal sealed class RungeKuttaBenchmark : IBenchmark
{
    private const int Population = 1_000_000;
    private const int Betas = 3_000;
    private const int Gammas = 1_680;

    /// <summary>How many points the C loop takes side by side. It is measured with whichever is fastest.</summary>
    private static readonly int[] LaneCounts = [16, 24, 40, 56, 120];

    public string Name => "runge-kutta";

    public string About => "A continuous SIR over 90 days at four steps a day, on one thread, beside the same loop in vectorised C.";

    public async Task RunAsync(Bench bench)
    {
        var job = Job();
        var counts = string.Join('\n', job.Regions[0].Observations.Select(observation => observation.Count));
        var trials = new List<(Launch Program, double Seconds)>();
        foreach (var lanes in LaneCounts)
        {
            var program = new Launch(await bench.CompileAsync("sir_rk4", $"-DLANES={lanes}"), $"{Population}", $"{Betas}", $"{Gammas}");
            trials.Add((program with { Input = counts }, (await (program with { Input = counts }).MeasureAsync()).Figure("seconds")));
        }

        var rounds = await bench.RepeatAsync(async () =>
        {
            var c = await trials.MinBy(trial => trial.Seconds).Program.MeasureAsync();
            var (plain, pruned) = (TimedSearch.Run(job, new() { Prune = false }, Simd.Widest), TimedSearch.Run(job, new(), Simd.Widest));
            Array.ForEach([plain, pruned], run => SirGridPeer.Check(c, "the SIR", run.Leaders[0].Loss, run.Points));
            return (C: c.Figure("seconds"), Plain: plain.Seconds, Pruned: pruned.Seconds);
        });

        var baseline = rounds.Median(round => round.C);
        var table = new MarkdownTable($"{Betas * Gammas:N0} points", "Seconds", "Times as fast as C");
        Add("C", baseline);
        Add("Without pruning", rounds.Median(round => round.Plain));
        Add("With pruning", rounds.Median(round => round.Pruned));
        table.Print();

        void Add(string name, double seconds) => table.Add(name, $"{seconds:0.00}", $"{baseline / seconds:0.00}");
    }

    /// <summary>The counts are an epidemic with beta 0.45 and gamma 0.2, with noise of up to 10 %.</summary>
    public static Job Job()
    {
        var (random, s, i, counts) = (new Random(1), Population - 10.0, 10.0, new List<Observation> { new(0, 10) });
        for (var step = 1; counts.Count <= 90; step++)
        {
            var infections = 0.45 * s * i / Population;
            (s, i) = (s - (infections / 100), i + ((infections - (0.2 * i)) / 100));
            if (step % 100 == 0)
            {
                counts.Add(new(counts.Count, Math.Round(i * (0.9 + (0.2 * random.NextDouble())))));
            }
        }

        return new()
        {
            Model = new()
            {
                Name = "sir",
                Time = TimeKind.Continuous,
                Parameters = [new("beta"), new("gamma")],
                Lets = [new("infections", $"beta * S * I / {Population}")],
                States = [new("S", $"{Population} - I", "-infections"), new("I", "first_count", "infections - gamma * I")],
            },
            Fit = new() { Output = "I" },
            Grid =
            [
                Samples.Axis("beta", 0.2, 0.2 + ((Betas - 1) * 0.0002), Betas),
                Samples.Axis("gamma", 0.05, 0.05 + ((Gammas - 1) * 0.0002), Gammas),
            ],
            Regions = [new() { Name = "Town", Start = new(2020, 3, 1), FirstCount = 10, Observations = counts }],
        };
    }
}
