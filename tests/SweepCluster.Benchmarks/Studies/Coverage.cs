using MathNet.Numerics.Distributions;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Models;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class Coverage : IBenchmark
{
    private const int Epidemics = 400;
    private const int Days = 90;

    private static readonly AxisValue[] Truth = [new("r0", 2.9), new("beta_drop", 0.12), new("pi_a", 0.9)];

    private static readonly Setting[] Fixed = [new("population", [2e6]), new("lockdown", [36]), new("initial_cases", [5])];

    public string Name => "coverage";

    public string About => $"How often 95 % intervals hold the truth, in {Epidemics} synthetic epidemics for each kind of noise.";

    public Task RunAsync(Bench bench)
    {
        var job = new Job { Model = BuiltInModels.Definition("sir-unrecorded") };
        var run = job with
        {
            Grid = [.. Fixed, .. Truth.Select(each => new Setting(each.Parameter, [each.Value]))],
            Simulation = new(Days - 1, [new("true", [])]),
        };
        var curve = Serial.Run(run).Simulation!.Runs[0].Trajectory!.Single(column => column.Name == "cases").Values;
        job = job with
        {
            Grid =
            [
                .. Fixed, Samples.Axis("r0", 2.5, 3.3, 161), Samples.Axis("beta_drop", 0, 0.24, 97), Samples.Axis("pi_a", 0, 0.99, 199),
            ],
            Bootstrap = new() { Permutations = 0 },
            Report = new() { Figures = 0 },
        };
        (string Name, Func<Random, double[]> Draw)[] noises =
        [
            ("Normal, of one size", random => [.. curve.Select(mean => mean + Normal.Sample(random, 0, 0.1 * curve.Max()))]),
            ("20 % of each count", random => [.. curve.Select(mean => mean * Normal.Sample(random, 1, 0.2))]),
            ("The same, lasting for days, with weekend dips", random => Reported(curve, random)),
        ];

        var table = new MarkdownTable(["Noise", "Interval", .. Truth.Select(each => $"`{each.Parameter}`")]);
        foreach (var (name, draw) in noises)
        {
            var fits = Enumerable.Range(0, Epidemics).AsParallel()
                .Select(seed => Serial.Run(job with { Regions = [Epidemic(seed, draw(new(seed)))] }).Regions[0])
                .ToList();
            table.Add([name, "Bootstrap", .. Held(fits.Select(fit => fit.Bootstrap!.Intervals))]);
            table.Add(
                ["", "F region", .. Held(fits.Select(fit => fit.Confidence.Single(each => each.Method == ConfidenceMethod.F).Set.Ranges))]);
        }

        table.Print();
        return Task.CompletedTask;
    }

    /// <summary>Errors with a correlation of 0.6 from day to day, and a quarter of each weekend's cases reported two days late.</summary>
    private static double[] Reported(IReadOnlyList<double> curve, Random random)
    {
        var error = Normal.Sample(random, 0, 0.2);
        double[] counts = [.. curve.Select(mean => mean * (1 + (error = (0.6 * error) + Normal.Sample(random, 0, 0.16))))];
        for (var (day, weekday) = (0, random.Next(7)); day < Days - 2; day++)
        {
            var late = (day + weekday) % 7 >= 5 ? counts[day] / 4 : 0;
            (counts[day], counts[day + 2]) = (counts[day] - late, counts[day + 2] + late);
        }

        return counts;
    }

    private static Region Epidemic(int seed, double[] counts) =>
        new()
        {
            Name = $"Epidemic {seed}",
            Start = new(2020, 3, 1),
            Observations = [.. counts.Select((count, day) => new Observation(day, count))],
        };

    private static IEnumerable<string> Held(IEnumerable<IReadOnlyList<Interval>> fits) => Truth.Select(truth =>
    {
        var held = fits.Count(ranges =>
            ranges.Any(range => range.Parameter == truth.Parameter && range.Low <= truth.Value && truth.Value <= range.High));
        return $"{100.0 * held / Epidemics:0} %";
    });
}
