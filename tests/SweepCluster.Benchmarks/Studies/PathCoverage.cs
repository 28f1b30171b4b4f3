using MathNet.Numerics.Distributions;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>The epidemics are simulated here, with none of the engine's code.</summary>
internal sealed class PathCoverage : IBenchmark
{
    private const int Population = 20_000, First = 30, Days = 40, Ahead = 14;
    private const double Beta = 0.4, Gamma = 0.25, Share = 0.3, Wander = 0.05;

    private static readonly Range AllSeeds = 0..100;

    private static readonly ModelDefinition Sir = new()
    {
        Name = "wandering-sir",
        Parameters = [new("beta") { Min = 0 }, new("share") { Min = 0, Max = 1 }],
        Lets = [new("infections", $"Binomial(S, 1 - exp(-beta * exp(level) * I / {Population}))")],
        States =
        [
            new("S", $"{Population - First}", "-infections"),
            new("I", $"{First}", $"infections - Binomial(I, {Gamma})"),
            new("level", "0", $"Normal(0, {Wander})") { CanBeNegative = true },
        ],
        Outputs =
        [
            new("cases", "share * infections", Initial: "0"),
            new("infectious", "I"),
            new("r_t", $"beta * exp(level) * S / {Population} / {Gamma}"),
        ],
    };

    public string Name => "coverage-paths";

    public string About => "How well the bands of a random fit hold its hidden states and later counts. It takes --kind and --seeds.";

    public Task RunAsync(Bench bench)
    {
        if (bench.Kind is null or "exact")
        {
            AgainstExactAnswers();
        }

        if (bench.Kind != "exact")
        {
            InEpidemics(bench);
        }

        return Task.CompletedTask;
    }

    private static void InEpidemics(Bench bench)
    {
        var (first, count) = (bench.Seeds ?? AllSeeds).GetOffsetAndLength(int.MaxValue);
        var table = new MarkdownTable("Parameters", "Epidemics", "Infectious", "R_t", "R_t ahead", "Counts ahead");
        string[] kinds = ["known", "estimated"];
        foreach (var kind in kinds.Where(kind => bench.Kind is null || bench.Kind == kind))
        {
            var held = Enumerable.Range(first, count).AsParallel().Select(seed => HeldIn(seed, isKnown: kind == "known")).ToList();
            table.Add([kind, $"{count}", .. held[0].Select((_, i) => $"{100 * held.Average(shares => shares[i]):F1}")]);
        }

        table.Print();
    }

    private static void AgainstExactAnswers()
    {
        var table = new MarkdownTable("Days", "Drift", "Which days", "Error of the median, sd", "Width over the exact", "Held, %");
        foreach (var (length, isKnown) in new[] { (500, true), (25, false) })
        {
            var series = new Autoregression(length, seed: 1);
            var job = series.Job with { Projections = [new("ahead", default, default, []) { FromTime = length, UntilTime = length + 30 }] };
            job = isKnown ? job : job with { Grid = [], Estimate = [new("drift", -2, 2)] };
            var curve = Sweep.Create(job).Run().Regions[0].Projections[0].Curves[0];
            var exact = series.Smoothed(length + 30, isKnown);
            foreach (var (name, days) in new[] { ("the first 20", ..20), ("all observed", ..(length + 1)), ("30 ahead", ^30..) })
            {
                var (median, width, held) = BandErrors.Of(curve, exact, days);
                table.Add($"{length}", isKnown ? "known" : "estimated", name, $"{median:F2}", $"{width:F2}", $"{100 * held:F1}");
            }
        }

        table.Print();
    }

    /// <summary>The shares of the days on which each band held the truth.</summary>
    private static double[] HeldIn(int seed, bool isKnown)
    {
        var truth = Simulate(Noises.Seeded(seed)).ToList();
        var start = new DateOnly(2020, 3, 1);
        var counts = truth.Take(Days + 1).Select((day, i) => new Observation(i, day.Count)).Skip(1);
        var job = new Job
        {
            Model = Sir,
            Fit = new() { Loss = LossKind.Poisson },
            Grid = isKnown ? [new("beta", [Beta]), new("share", [Share])] : [],
            Estimate = isKnown ? [] : [new("beta", 0.1, 1.5), new("share", 0.02, 1) { LogScale = true }],
            Regions = [new() { Name = $"Epidemic {seed}", Start = start, Observations = [.. counts] }],
            Projections = [new("ahead", start.AddDays(Days), start.AddDays(Days + Ahead), [])],
            Random = new() { Particles = 1_000, Runs = 400 },
        };
        var curves = Sweep.Create(job).Run().Regions[0].Projections[0].Curves;
        var ofCounts = curves[0] with { Low = curves[0].CountLow, High = curves[0].CountHigh };
        double Held(Curve curve, Func<Day, double> value, Range days) => truth.Index().Take(days)
            .Average(day => value(day.Item) >= curve.Low![day.Index] && value(day.Item) <= curve.High![day.Index] ? 1 : 0);

        var (observed, ahead) = (1..^Ahead, ^Ahead..);
        return
        [
            Held(curves[1], day => day.Infectious, observed),
            Held(curves[2], day => day.Rt, observed),
            Held(curves[2], day => day.Rt, ahead),
            Held(ofCounts, day => day.Count, ahead),
        ];
    }

    private static IEnumerable<Day> Simulate(Random random)
    {
        var (susceptible, infectious, level, count) = (Population - First, First, 0.0, 0);
        for (var day = 0; day <= Days + Ahead; day++)
        {
            var beta = Beta * Math.Exp(level);
            yield return new(infectious, beta * susceptible / Population / Gamma, count);
            var infections = Binomial.Sample(random, 1 - Math.Exp(-beta * infectious / Population), susceptible);
            susceptible -= infections;
            infectious += infections - Binomial.Sample(random, Gamma, infectious);
            level += Normal.Sample(random, 0, Wander);
            count = infections == 0 ? 0 : Poisson.Sample(random, Share * infections);
        }
    }

    private sealed record Day(double Infectious, double Rt, int Count);
}
