using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>
/// A random discrete epidemic with all that could mislead a bound: NaN that comes and goes, overflow, underflow, ties, changes of sign,
/// events, axes out of order and points that break a constraint.
/// </summary>
internal sealed class HarshJob(int seed)
{
    private readonly Random random = new(seed);

    public Job Make()
    {
        var loss = Chance(2) ? LossKind.Rms : Pick(LossKind.Poisson, LossKind.NegativeBinomial, LossKind.Normal, LossKind.LogNormal);
        var unit = Pick("1", "1", "1", "1e300", "1e-305");
        var (seeded, seen) = Pick(("/ share", "* share"), ("/ (1 - share)", "* (1 - share)"), ("* share", "/ share"), ("", "* share"));
        var isExposed = Chance(3);
        string[] names = ["rate", "drop", "share", "extra", "t / 10", $"I / {unit} / 50", "S"];
        State[] exposed = isExposed ? [new("E", "0", "infections - 0.6 * E")] : [];
        var model = new ModelDefinition
        {
            Name = "harsh",
            Parameters =
            [
                new("rate"), new("drop"), new("share") { Above = Chance(2) ? 0 : null }, new("extra"),
                new("dispersion", Pick("9", "9 + extra")),
                new("after", "rate - drop") { Min = Chance(2) ? 0 : null },
                new("sum", "rate + share") { Max = Chance(3) ? 1.4 : null },
            ],
            Lets =
            [
                new("tied", "if(extra > 9, 2, 1)"),
                new("infections", $"if(t <= 6, rate, after) * tied * I * S{Sometimes(3, $" * (1 + 0.1 * {Wild(names, 1)})")}"),
            ],
            States =
            [
                new("S", "1", $"-infections / {unit} / {Pick(400, 1e4)}"),
                new("I", $"10 * {unit} {seeded}", $"{(isExposed ? "0.6 * E" : "infections")} - {Pick("0.2", "0.2", "extra")} * I"),
                .. exposed,
            ],
            Events = seed % 5 == 0 ? [Arrival(unit)] : [],
            Outputs = [new("seen", $"infections {seen} / {unit}{Sometimes(2, $" + {Wild(names, 2)}")}", "first_count")],
        };
        Setting[] grid = [Axis("rate", 0.3, 0.8), Axis("drop", -0.1, 0.6), Axis("share", Pick(0.1, 0, -0.2), 1), Axis("extra", -0.5, 1.5)];
        var hasSd = loss is LossKind.Normal or LossKind.LogNormal;
        return new()
        {
            Model = model,
            Fit = new() { Loss = hasSd ? LossKind.Rms : loss, Tolerance = Pick(0.01, 0.3) },
            Series = hasSd ? [new("seen", loss) { Sd = Pick("2", "0.6 + extra") }] : [],
            Grid = [.. grid.OrderBy(_ => random.Next())],
            Regions = [Region(hasSd)],
            Bootstrap = loss == LossKind.Rms ? new() { Replicates = 20, BlockDays = 3, Permutations = 0 } : null,
        };
    }

    private Jump Arrival(string unit) =>
        new("arrival", Pick("4", "12 * rate", "3 + extra"), [new("I", $"{Pick("5", "-9 * share")} * {unit}")]) { Every = Pick(null, "3") };

    private Setting Axis(string name, double from, double to)
    {
        var values = Samples.Axis(name, from, to, name == "extra" ? Pick(2, 3, 5) : Pick(3, 7, 12, 20, 40)).Values.ToArray();
        return new(name, Pick<double[]>(values, values, [.. values.Reverse()], [.. values.OrderBy(_ => random.Next())]));
    }

    private Region Region(bool hasSd)
    {
        var longest = hasSd ? 1 : Pick(1, 1, 3);
        var observations = new List<Observation> { new(0, 5) };
        for (var day = 1; day < 14; day += Chance(8) ? 2 : 1)
        {
            var span = random.Next(1, longest + 1);
            day += span - 1;
            observations.Add(new(day, span * (random.Next(1, 5) + Math.Round(5 * Math.Pow(1.3, Math.Min(day, 12 - day)))), span));
        }

        return new()
        {
            Name = "Town",
            Start = new(2020, 3, 1),
            FirstCount = 5,
            Observations = hasSd ? [] : observations,
            Measurements = hasSd ? [[.. observations.Select(one => new Measurement(one.Day, one.Count))]] : [],
        };
    }

    private string Wild(string[] names, int depth)
    {
        if (depth == 0)
        {
            return Chance(6) ? Pick("0", "0.5", "(-2)") : $"({Pick(names)})";
        }

        var x = Wild(names, depth - 1);
        var y = Wild(names, random.Next(depth));
        var z = Wild(names, 0);
        return Pick(
            $"({x} - {y})", $"({x} * {y})", $"(({x} - 0.5) * ({y} - 0.4))", $"({x} / {y})", $"({x} / ({y} - 0.5))", $"(-{x})",
            $"abs({x} - 0.5)", $"sqrt({x} - 0.2)", $"log({x})", $"log10({x})", $"exp(-1 / {x})", $"min(exp(900 * {x}), {y})",
            $"max({x}, {y})", $"({x}^{y})", $"({x} - 0.5)^2", $"({x} - 0.5)^3", $"atan(1 / {x})", $"tanh({x})", $"sin(9 * {x})",
            $"cos({x})", $"floor(3 * {x})", $"mod({x}, 0.3)", $"if(sqrt({x} - 0.4) < 9, {y}, 3)", $"if({x} >= {y}, {z}, 2)",
            $"if({x} < {y}, {x}, {y})", $"if({x}, 1, {y})", $"({x} == {y})", $"({x} != 0.5)",
            $"({x} > 0.3 and not {y} <= 0.6 or {z} == 1)", $"atan(exp(900 * {x}) - exp(900 * {y}))");
    }

    private string Sometimes(int oneIn, string text) => Chance(oneIn) ? text : "";

    private bool Chance(int oneIn) => random.Next(oneIn) == 0;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
