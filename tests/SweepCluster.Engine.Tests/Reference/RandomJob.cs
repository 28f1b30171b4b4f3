using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>
/// A small job that uses a random choice of everything the model language has. Its states move gently, so rounding stays small.
/// </summary>
internal sealed class RandomJob(int seed)
{
    private static readonly string[] Axes = ["a", "b", "c", "late"];

    private readonly Random random = new(seed);

    public Job Make()
    {
        var (isContinuous, loss) = (Chance(3), Chance(2) ? LossKind.Rms : Pick(LossKind.Poisson, LossKind.NegativeBinomial));
        var warmsUp = isContinuous && Chance(2);
        string[] states = [.. ((string[])["X", "Y", "Z"]).Take(random.Next(1, 4))];
        string[] names = ["a", "b", "c", "d", "size", "t / 10", .. warmsUp ? (string[])[] : ["wind"], .. states, .. states];
        var shown = $"20 + abs(5 * shared + {Formula(names, 2)}) + {string.Join(" + ", states.Select(state => $"abs({state})"))}";
        var model = new ModelDefinition
        {
            Name = "random",
            Time = isContinuous ? TimeKind.Continuous : TimeKind.Discrete,
            Step = isContinuous ? Pick(1, 0.5) : null,
            WarmUp = warmsUp ? "1 + b" : null,
            WarmUpSteps = 3,
            Parameters =
            [
                new("a"), new("b"), new("c"), new("late"), new("size"), new("dispersion", "2 + c"),
                new("d", "a - b * c") { Min = Chance(2) ? -0.3 : null },
            ],
            Inputs = warmsUp ? [] : [new("wind")],
            Lets =
            [
                new("switched", "if(t > 5.37, late, 1)"),
                new("shared", $"switched * a * X / (size + b) + 0.1 * atan({Formula(names, 2)})"),
            ],
            States = [.. states.Select(state => new State(
                state,
                Pick("c", "first_count / 20", "1.9 - a"),
                $"0.05 * (c * shared - b * {state}) + 0.02 * atan({Formula([.. names, "shared"], 3)})"))],
            Outputs = [new("seen", shown, Chance(2) ? "first_count" : null) { Delay = warmsUp && Chance(2) ? "b / 2" : null }],
        };
        Setting[] grid = [.. Axes.OrderBy(_ => random.Next()).Select(Axis)];
        return new()
        {
            Model = model,
            Fit = new() { Loss = loss },
            Grid = grid,
            Regions = [Region("North", !warmsUp), Region("South", !warmsUp)],
        };
    }

    private Setting Axis(string name, int place) => new(
        name,
        [.. Enumerable.Range(0, place == 3 ? Pick(3, 9, 11, 19) : Pick(1, 2, 3))
            .Select(index => 0.2 + (index * 0.093) + (0.05 * random.NextDouble()))]);

    private Region Region(string name, bool hasInput)
    {
        var (observations, longest, gaps) = (new List<Observation>(), Pick(1, 1, 3), Chance(2));
        for (var (day, last) = (0, random.Next(7, 13)); day < last; day += gaps && Chance(4) ? 2 : 1)
        {
            var span = random.Next(1, longest + 1);
            observations.Add(new(day += span - 1, span * random.Next(20, 30), span));
        }

        return new()
        {
            Name = name,
            Start = new(2020, 3, 1),
            FirstCount = random.Next(20, 30),
            Observations = observations,
            Settings = [new("size", [1 + random.NextDouble()])],
            Inputs = hasInput ? [new("wind", [.. Enumerable.Range(0, 9).Select(_ => random.NextDouble())])] : [],
        };
    }

    private string Formula(string[] names, int depth)
    {
        if (depth == 0)
        {
            return Chance(5) ? $"{random.Next(1, 30) / 10.0}" : $"({Pick(names)})";
        }

        var (x, y, z) = (Formula(names, depth - 1), Formula(names, random.Next(depth)), Formula(names, 0));
        return Pick(
            $"({x} + {y})", $"({x} - {y})", $"({x} * {y})", $"({x} * {y} * {z})", $"({z} - {x} * {z})", $"(-{x})", $"({x} / (1 + {y}^2))",
            $"({x} / size / a)", $"min({x}, {y})", $"max({x}, {y}, {z})", $"abs({x})", $"sqrt(1 + abs({x}))", $"log(2 + {x}^2)",
            $"exp(-abs({x}))", $"(1 + abs({x}))^0.3", $"if({x} < 0.737, {y}, {z})", $"(({x} >= 0.413) * {y})",
            $"if({x} > 0.313 and not {y} <= 0.917 or {z} == 77, {z}, 0.5)", $"({x} + ({y} != 77))");
    }

    private bool Chance(int oneIn) => random.Next(oneIn) == 0;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
