using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Integration;

/// <summary>Holds adaptive steps to fine fixed ones, on models that are driven by pulses and periodic switches, in any units.</summary>
public sealed class RandomForcingTests
{
    private const int Days = 56;

    /// <summary>Every switch falls on a multiple of this, where fixed steps are exact.</summary>
    private const double Step = 1.0 / 512;

    // Each is about 1 for a time of about w, at time c, and for the periodic ones every p.
    private static readonly string[] Pulses =
    [
        "exp(-((t - c) / w)^2)",
        "1 / (1 + exp(-4 * (t - c) / w)) - 1 / (1 + exp(-4 * (t - c - w) / w))",
        "(tanh((t - c) / w) - tanh((t - c - w) / w)) / 2",
        "1 / (1 + ((t - c) / w)^8)",
        "max(0, 1 - ((t - c) / w)^2)",
        "if(abs(t - c) < w, 1, 0)",
        "if((t - c) * (c + w - t) > 0, 1, 0)",
        "max(2^(-((t - c) / w)^2), exp(-abs(t - c / 2) / w))",
        "if(t - c - p * floor((t - c) / p) < w, 1, 0)",
        "max(0, 1 - mod(c - t, p) / w)",
        "cos(2 * pi * (t - c) / p) > cos(2 * pi * w / p)",
        "exp(-(p / w * sin(pi * (t - c) / p))^2 / 8)",
    ];

    private static readonly State[][] Systems =
    [
        [new("X", "0", "scale * pulse - k * X")],
        [new("S", "scale", "-pulse * S"), new("V", "scale / 4", "pulse * S - k * V")],
        [new("S", "scale", "-0.4 * S * I / scale"), new("I", "0", "1e-5 * scale * pulse + 0.4 * S * I / scale - 0.2 * I")],
        [new("X", "scale", "(0.5 * pulse - k) * X")],
        [new("E0", "0", "scale * pulse - E0"), .. Enumerable.Range(1, 6).Select(i => new State($"E{i}", "0", $"E{i - 1} - E{i}"))],
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, SeedCount)];

    private static int SeedCount =>
        int.Parse(Environment.GetEnvironmentVariable("SWEEP_FORCING_SEEDS") ?? "12", CultureInfo.InvariantCulture);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Adaptive_steps_agree_with_fine_fixed_steps(int seed)
    {
        var random = new Random(seed);
        double[] Draw(Func<double> value) => [.. new[] { value(), value() }.Distinct().Order()];
        double Scale() => Math.Pow(10, random.Next(-15, 13));

        var pulse = Pulses[seed % Pulses.Length];
        var model = new ModelDefinition
        {
            Name = "forced",
            Time = TimeKind.Continuous,
            Parameters = [new("c"), new("w"), new("p"), new("k"), new("scale"), new("other")],
            Lets = [new("pulse", pulse)],
            States = [.. Systems[seed % Systems.Length], new("Bystander", "other", "-0.001 * Bystander")],
            Outputs = [new("doses", "scale * pulse", Initial: "0")],
        };
        Setting[] grid =
        [
            new("c", Draw(() => random.Next(5 * 32, 50 * 32) / 32.0)),
            new("w", Draw(() => Math.Pow(2, random.Next(-5, 1)))),
            new("scale", Draw(Scale)),
            new("p", [random.Next(5, 15)]),
            new("k", [Math.Pow(10, -2 + 2 * random.NextDouble())]),
            new("other", [Scale()]),
        ];
        var options = new SimulationOptions(Days, [new("all", [])]) { Every = random.GetItems([1, 7, 28], 1)[0] };
        IReadOnlyList<Run> Runs(ModelDefinition stepped) =>
            Sweep.Create(new Job { Model = stepped, Grid = grid, Simulation = options }).Run().Simulation!.Runs;

        var adaptive = Runs(model with { Tolerance = ModelDefinition.UsualTolerance });
        var fine = Runs(model with { Step = Step });

        Assert.Equal(fine.Count, adaptive.Count);
        foreach (var (run, reference) in adaptive.Zip(fine))
        {
            foreach (var (curve, right) in run.Trajectory!.Zip(reference.Trajectory!))
            {
                var peak = right.Values.Max();
                foreach (var (value, expected) in curve.Values.Zip(right.Values))
                {
                    Assert.True(
                        Math.Abs(value - expected) <= 1e-4 * Math.Abs(expected) + 1e-9 * peak,
                        $"With {pulse}, {curve.Name} of {run.Name} is {value} and not {expected}.");
                }
            }
        }
    }
}
