using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing.Coverage;

/// <summary>A formula of the parameters x0, x1 and so on, whose Sobol indices are known exactly.</summary>
/// <param name="First">For each parameter, and then for chance if the formula draws. So is <paramref name="Total"/>.</param>
public sealed record IndexCase(string Name, string Formula, string[] Distributions, double[] First, double[] Total)
{
    /// <summary>Ishigami and Homma's function, with its three parts of the variance.</summary>
    public static IndexCase Ishigami { get; } = OfIshigami(
        ofFirst: Math.Pow(1 + Math.Pow(Math.PI, 4) / 50, 2) / 2, ofSecond: 49.0 / 8, ofBoth: 8 * Math.Pow(Math.PI, 8) / 22_500);

    public static IReadOnlyList<IndexCase> All { get; } =
    [
        Ishigami,
        Product(
            "Sobol's g-function",
            [.. new[] { 0, 1, 4.5, 9, 99, 99 }.Select(a => ($"abs(4 * x - 2) + {a}", "Uniform(0, 1)", 1 / (3 * (1 + a) * (1 + a))))]),
        Sum("A sum of normals", [("Normal(0, 1)", 1), ("Normal(5, 2)", 4), ("Normal(0, 3)", 9), ("Normal(-1, 4)", 16)]),
        Product(
            "A product of log-normals",
            [.. new[] { 0.7, 0.5, 0.3 }.Select(sd => ("x", $"LogNormal(meanlog = 0, sdlog = {sd})", Math.Exp(sd * sd) - 1))]),
        Sum("A sum of counts", [("Binomial(1, 0.3)", 0.21), ("Poisson(2)", 2), ("NegativeBinomial(1, 2)", 1.5)]),

        // The parts are 1 for x0, 9/4 for chance, and 3/4 for chance together with x1.
        new("A random model", "x0 + x1 * Normal(0, 1)", ["Normal(0, 1)", "Uniform(0, 3)"], [0.25, 0, 0.5625], [0.25, 0.1875, 0.75]),
    ];

    public static IndexCase Sum(string name, (string Distribution, double Variance)[] terms)
    {
        var whole = terms.Sum(term => term.Variance);
        double[] shares = [.. terms.Select(term => term.Variance / whole)];
        return new(name, string.Join(" + ", terms.Select((_, i) => $"x{i}")), [.. terms.Select(term => term.Distribution)], shares, shares);
    }

    public Job Job(int samples, long seed = 1) => new()
    {
        Model = new()
        {
            Name = "formula",
            Parameters = [.. Distributions.Select((_, i) => new Engine.Models.Parameter($"x{i}"))],
            States = [],
            Outputs = [new("y", Formula)],
        },
        Simulation = new(1, [new("only", [])]) { Trajectories = 0 },
        Sensitivity = new([.. Distributions.Select((text, i) => new UncertainParameter($"x{i}", text))]) { Samples = samples, Seed = seed },
    };

    /// <summary>Each estimate beside its true value: the first-order indices, and then the totals.</summary>
    public (SobolIndex Estimate, double Truth)[] Run(int samples, long seed = 1)
    {
        var quantity = Sweep.Create(Job(samples, seed)).Run().Sensitivity!.Analyses[0].Quantities[^1];
        SobolIndices[] found = [.. quantity.Effects.Select(effect => effect.Indices).Append(quantity.Chance).OfType<SobolIndices>()];
        return [.. found.Select(one => one.First).Zip(First), .. found.Select(one => one.Total).Zip(Total)];
    }

    private static IndexCase OfIshigami(double ofFirst, double ofSecond, double ofBoth)
    {
        double[] Shares(params double[] parts) => Array.ConvertAll(parts, part => part / (ofFirst + ofSecond + ofBoth));
        return new(
            "Ishigami's function",
            "sin(x0) + 7 * sin(x1)^2 + 0.1 * x2^4 * sin(x0)",
            [.. Enumerable.Repeat("Uniform(-pi, pi)", 3)],
            Shares(ofFirst, ofSecond, 0),
            Shares(ofFirst + ofBoth, ofSecond, ofBoth));
    }

    /// <param name="factors">Each is a formula of x, with its variance over its squared mean.</param>
    private static IndexCase Product(string name, (string Formula, string Distribution, double Variance)[] factors)
    {
        var meanSquare = factors.Aggregate(1.0, (product, factor) => product * (1 + factor.Variance));
        return new(
            name,
            string.Join(" * ", factors.Select((factor, i) => $"({factor.Formula.Replace("x", $"x{i}", StringComparison.Ordinal)})")),
            [.. factors.Select(factor => factor.Distribution)],
            [.. factors.Select(factor => factor.Variance / (meanSquare - 1))],
            [.. factors.Select(factor => factor.Variance / (1 + factor.Variance) * meanSquare / (meanSquare - 1))]);
    }
}
