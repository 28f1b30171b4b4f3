using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing;

/// <summary>Small jobs on made-up counts, for tests that need no file.</summary>
public static class Samples
{
    /// <summary>Discrete SIR in which a share of the cases is recorded and transmission drops on one day.</summary>
    public static ModelDefinition Model { get; } = new()
    {
        Name = "sample",
        Parameters =
        [
            new("population") { Min = 1 },
            new("gamma", "0.2"),
            new("r0") { Above = 0 },
            new("beta_0", "gamma * r0"),
            new("drop", "0"),
            new("beta_l", "beta_0 - drop") { Min = 0 },
            new("lockdown", "25"),
            new("recorded", "0.5") { Above = 0, Max = 1 },
        ],
        Lets = [new("beta", "if(t <= lockdown, beta_0, beta_l)"), new("infections", "beta * I * S / population")],
        States = [new("S", "population - I", "-infections"), new("I", "first_count / recorded", "infections - gamma * I")],
        Outputs =
        [
            new("cases", "recorded * infections", Initial: "first_count"),
            new("r_t", "beta * S / (gamma * population)"),
            new("infected", "1 - S / population"),
        ],
        Roles = new() { Peak = "I", Infected = "infected", R0 = "r0", Rt = "r_t" },
    };

    /// <summary>A job of <paramref name="steps"/> cubed combinations a region.</summary>
    public static Job Job(int regions = 2, int steps = 11) => new()
    {
        Model = Model,
        Grid = [Axis("r0", 2, 3, steps), Axis("drop", 0, 0.5, steps), Axis("recorded", 0.1, 0.9, steps)],
        Regions = [.. Enumerable.Range(0, regions).Select(index => Region($"Region {index + 1}", index))],
    };

    public static Setting Axis(string parameter, double from, double to, int count) =>
        new(parameter, [.. Enumerable.Range(0, count).Select(i => Math.Round(from + ((to - from) * i / Math.Max(1, count - 1)), 12))]);

    /// <summary>Fifty days of the model at r0 = 2.5, drop = 0.3 and recorded = 0.5, with noise of up to 20 %.</summary>
    public static Region Region(string name, int seed)
    {
        const double Population = 200_000;
        var random = new Random(seed);
        var (s, i) = (Population - 10, 10.0);
        var counts = new List<Observation> { new(0, 5) };
        for (var day = 1; day < 50; day++)
        {
            var infections = (day <= 25 ? 0.5 : 0.2) * i * s / Population;
            (s, i) = (s - infections, i + infections - (0.2 * i));
            counts.Add(new(day, Math.Round(0.5 * infections * (0.8 + (0.4 * random.NextDouble())))));
        }

        return new()
        {
            Name = name,
            Start = new DateOnly(2020, 3, 1),
            FirstCount = 5,
            Observations = counts,
            Settings = [new("population", [Population])],
        };
    }
}
