using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing;

/// <summary>A continuous SIR by age, in which every group meets every other. It has two states for each group.</summary>
public static class AgeSir
{
    private const int Days = 100;
    private const double Population = 1e6;

    /// <summary>The model with every formula written out, as a script would write it.</summary>
    /// <param name="contacts">Gives each element of another matrix than the usual.</param>
    public static ModelDefinition InScalars(int groups, Func<int, int, double>? contacts = null)
    {
        contacts ??= (a, b) => Contacts(a, b, groups);
        var size = Text(Population / groups);
        int[] all = [.. Enumerable.Range(0, groups)];
        string Force(int a) => string.Join(" + ", all.Select(b => $"{Text(contacts(a, b))} * I{b}"));
        return new()
        {
            Name = "ages",
            Time = TimeKind.Continuous,
            Parameters = [new("beta"), new("gamma"), new("dispersion", "10")],
            Lets = [.. all.Select(a => new Let($"infections{a}", $"beta * S{a} * ({Force(a)}) / {size}"))],
            States =
            [
                .. all.Select(a => new State($"S{a}", $"{size} - 1", $"-infections{a}")),
                .. all.Select(a => new State($"I{a}", "1", $"infections{a} - gamma * I{a}")),
            ],
            Outputs = [new("cases", string.Join(" + ", all.Select(a => $"infections{a}")), Initial: "0")],
        };
    }

    /// <summary>The same model in arrays.</summary>
    public static ModelDefinition InArrays(int groups) => new()
    {
        Name = "ages",
        Time = TimeKind.Continuous,
        Indices = [new("a") { Count = groups }, new("b") { SameAs = "a" }],
        Parameters =
        [
            new("beta"),
            new("gamma"),
            new("dispersion", "10"),
            new("size", Text(Population / groups)),
            new("contacts[a, b]", "(0.1 + 1 / (1 + abs(a - b)) + 0.01 * (b - 1)) / count(a)"),
        ],
        Lets = [new("infections[a]", "beta * S[a] * sum(b, contacts[a, b] * I[b]) / size")],
        States = [new("S[a]", "size - 1", "-infections[a]"), new("I[a]", "1", "infections[a] - gamma * I[a]")],
        Outputs = [new("cases", "sum(a, infections[a])", Initial: "0")],
    };

    /// <summary>A search of a square of beta and gamma, against the cases of days 1 to 100.</summary>
    /// <param name="side">How many values each axis has.</param>
    public static Job Job(ModelDefinition model, int side, LossKind loss = LossKind.Rms) => new()
    {
        Model = model,
        Fit = new() { Loss = loss },
        Grid = [Samples.Axis("beta", 0.3, 1.5, side), Samples.Axis("gamma", 0.1, 0.3, side)],
        Regions = [new() { Name = "Town", Start = new(2020, 3, 1), FirstCount = 0, Observations = [.. Counts()] }],
    };

    private static double Contacts(int a, int b, int groups) => (0.1 + 1.0 / (1 + Math.Abs(a - b)) + 0.01 * b) / groups;

    // One wave, with noise of up to 10 %.
    private static IEnumerable<Observation> Counts()
    {
        var random = new Random(1);
        for (var day = 1; day <= Days; day++)
        {
            var wave = 20_000 / Math.Pow(Math.Cosh((day - 55) / 12.0), 2);
            yield return new(day, Math.Round(1 + wave * (0.9 + 0.2 * random.NextDouble())));
        }
    }

    private static string Text(double number) => number.ToString("R", CultureInfo.InvariantCulture);
}
