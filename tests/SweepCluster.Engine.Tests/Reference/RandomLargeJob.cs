using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>A job whose model has groups, written out in scalars, with long sums of every kind that the compiler tells apart.</summary>
internal sealed class RandomLargeJob(int seed, int groups)
{
    private readonly Random random = new(seed);

    /// <summary>The model has three states for each group, and one more.</summary>
    public Job Make()
    {
        var isContinuous = seed % 4 != 0;
        var isAdaptive = seed % 4 == 1;
        int[] all = [.. Enumerable.Range(0, groups)];
        var model = new ModelDefinition
        {
            Name = "large",
            Time = isContinuous ? TimeKind.Continuous : TimeKind.Discrete,
            Step = isContinuous && !isAdaptive ? Pick(1, 0.5) : null,
            Tolerance = isAdaptive ? 1e-3 : null,
            WarmUp = seed % 4 == 2 ? "1 + b" : null,
            WarmUpSteps = 2,
            Parameters = [new("a"), new("b"), new("when"), new("size"), new("dispersion", "2 + b")],
            Lets = [.. all.Select(group => new Let($"new{group}", $"a * S{group} * ({Force()})"))],
            States =
            [
                .. all.Select(group => new State($"S{group}", Pick("1", "1 + a", "size"), $"-new{group}")),
                .. all.Select(group => new State($"E{group}", "0.1", $"new{group} - {Leaving(group)}")),
                .. all.Select(group => new State($"I{group}", "b", $"0.3 * E{group} + 0.01 * I{random.Next(groups)} - b * I{group}")),
                new("clock", "0", "1"),
            ],
            Outputs = [new("seen", $"1 + {string.Join(" + ", all.Select(group => $"abs(new{group})"))}", Pick(null, "1"))],
            Events =
            [
                new("doses", "when", [.. all.Select(group => new StateJump($"S{group}", $"-0.1 * S{group}"))]) { Every = Pick(null, "1.5") },
                new("swap", "2", [new("I0", "E0 - I0"), new("E0", "I0 - E0")]),
            ],
        };
        return new()
        {
            Model = model,
            Fit = new() { Loss = Pick(LossKind.Rms, LossKind.Poisson, LossKind.NegativeBinomial) },
            Grid = [new("when", [0.7, 2.2]), new("a", [0.2, 0.3, 0.45]), new("b", [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4])],
            Regions = [Region("North"), Region("South")],
        };
    }

    private string Force()
    {
        var start = Pick("", "", "0.01 + ", "0.01 * b + ", "0.001 * clock + ");
        var isPlain = random.Next(3) > 0;
        var met = Enumerable.Range(0, groups).Where(_ => random.Next(8) > 0);
        return start + string.Concat(met.Select(group => $"{Term(group, isPlain)} + ")) + "0";
    }

    // With only a few different weights, rows have products in common.
    private string Term(int group, bool isPlain)
    {
        var weight = Pick(0.01, 0.02, random.NextDouble() / groups, random.NextDouble() / groups);
        return isPlain || random.Next(3) > 0
            ? Pick($"{weight:R} * I{group}", $"{weight:R} * I{group}", $"{weight:R} * I{group} / size")
            : Pick($"b * {weight:R} * I{group}", $"0.001 * t * I{group}", $"E{group} - E0", $"{weight:R} * I{group} * S{group}");
    }

    private string Leaving(int group) => Pick(
        $"0.3 * E{group}",
        $"0.3 * E{group}",
        $"if(E{group} > 0.1 and t > 1, 0.3, b) * E{group}",
        $"0.1 * log(1 + abs(E{group}))",
        $"0.1 * atan(E{group})",
        $"min(E{group}, a) / (3 + sqrt(abs(S{group})))",
        $"0.1 * a^E{group} * (E{group} != 0)");

    private Region Region(string name) => new()
    {
        Name = name,
        Start = new(2020, 3, 1),
        Observations = [.. Enumerable.Range(1, 4).Select(day => new Observation(day, random.Next(0, 6)))],
        Settings = [new("size", [1 + random.NextDouble()])],
    };

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
