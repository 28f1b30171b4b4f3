using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing.Coverage;

/// <summary>
/// A kind of random SEIR epidemic in daily binomial steps, with Poisson counts of a share of the onsets. It is simulated here, with none
/// of the engine's code, and fitted by a model with the same draws.
/// </summary>
/// <param name="Key">What to type to run it alone.</param>
/// <param name="Share">Of the onsets that are counted. It keeps the largest daily count near 100 to 300 in any population.</param>
public sealed record RandomCase(string Key, string Name, int Population, double Share, int Days)
{
    private const double Beta = 0.913;
    private const int First = 12;

    private static readonly RandomCase Varying =
        new("varying", "500,000 people, and beta varies by 30 % from day to day", 500_000, Share: 0.0052, Days: 60) { Variation = 0.3 };

    private static readonly RandomCase Drifting =
        new("drifting", "100,000 people, and beta drifts by 5 % a week", 100_000, Share: 0.0212, Days: 56) { Drift = 0.05 };

    public static IReadOnlyList<RandomCase> All { get; } =
    [
        new("town", "Binomial steps, 20,000 people", 20_000, Share: 0.112, Days: 50),
        new("village", "Binomial steps, 2,000 people", 2_000, Share: 0.612, Days: 45),
        Varying,
        Drifting,
        Varying with { Key = "varying-unknown", Name = "It varies, and the 30 % is estimated too", EstimatesNoise = true },
        Drifting with { Key = "drifting-unknown", Name = "It drifts, and the 5 % is estimated too", EstimatesNoise = true },
    ];

    /// <summary>A fit that has every phase of a random one, and takes a fraction of a second.</summary>
    public static Job Tiny => (All[1] with { Days = 8 }).JobOf(seed: 1) with
    {
        Grid = [new("first", [First])],
        Estimate = [new("beta", 0.2, 3), new("share", 0.1, 1)],
        Optimiser = new() { Starts = 2 },
        Random = new() { Particles = 16, Repeats = 2, Runs = 10 },
    };

    /// <summary>The deviation of a gamma factor on each day's beta.</summary>
    public double Variation { get; init; }

    /// <summary>The deviation of a week's change in the log of beta.</summary>
    public double Drift { get; init; }

    /// <summary>Whether the size of the variation or the drift is estimated, and not given.</summary>
    public bool EstimatesNoise { get; init; }

    public AxisValue[] Truth =>
    [
        new("beta", Beta),
        new("first", First),
        new("share", Share),
        .. EstimatesNoise ? [new AxisValue("noise", Variation + Drift)] : Array.Empty<AxisValue>(),
    ];

    private ModelDefinition Model => new()
    {
        Name = "random-seir",
        Parameters = [new("beta"), new("first"), new("share"), new("noise", $"{Variation + Drift}"), new("population", $"{Population}")],
        Lets =
        [
            new("factor", Variation > 0 ? "Gamma(mean = 1, sd = noise)" : Drift > 0 ? "exp(level)" : "1"),
            new("infections", "Binomial(S, 1 - exp(-beta * factor * I / population))"),
            new("onsets", "Binomial(E, 0.4)"),
            new("recoveries", "Binomial(I, 0.3)"),
        ],
        States =
        [
            new("S", "population - E - I", "-infections"),
            new("E", "floor(first + 0.5)", "infections - onsets"),
            new("I", "floor(first + 0.5)", "onsets - recoveries"),
            .. Drift > 0 ? [new State("level", "0", "Normal(0, noise / sqrt(7))")] : Array.Empty<State>(),
        ],
        Outputs = [new("cases", "share * onsets", Initial: "0")],
    };

    /// <summary>The fit of one epidemic, with the defaults. Only the reported loss and the bands are made cheap.</summary>
    public Job JobOf(int seed) => new()
    {
        Model = Model,
        Regions = [new() { Name = $"Epidemic {seed}", Start = new(2020, 3, 1), Observations = [.. Simulate(Noises.Seeded(seed))] }],
        Fit = new() { Loss = LossKind.Poisson },
        Estimate =
        [
            new("beta", 0.2, 3),
            new("first", 1, 200) { LogScale = true },
            new("share", 0.001, 1) { LogScale = true },
            .. EstimatesNoise ? [new EstimatedParameter("noise", 0, 1)] : Array.Empty<EstimatedParameter>(),
        ],
        Random = new() { Repeats = 2, Runs = 10 },
        Report = new() { Figures = 0 },
    };

    /// <summary>The library's sampler tosses every coin. The middle one of n uniform draws is a beta draw, which halves the work.</summary>
    private static int Successes(Random random, int trials, double chance)
    {
        if (trials <= 32)
        {
            return Binomial.Sample(random, Math.Clamp(chance, 0, 1), trials);
        }

        var rank = trials / 2;
        var middle = MathNet.Numerics.Distributions.Beta.Sample(random, rank, trials + 1 - rank);
        return middle >= chance
            ? Successes(random, rank - 1, chance / middle)
            : rank + Successes(random, trials - rank, (chance - middle) / (1 - middle));
    }

    private IEnumerable<Observation> Simulate(Random random) =>
        CountedOnsets(random).Select((mean, i) => new Observation(i + 1, Noises.Counted([mean], random)[0]));

    /// <summary>The mean of each day's count, from day 1. A day is simulated only when it is asked for.</summary>
    public IEnumerable<double> CountedOnsets(Random random)
    {
        var (susceptible, exposed, infectious, level) = (Population - 2 * First, First, First, 0.0);
        for (var day = 1; day <= Days; day++)
        {
            var shape = 1 / (Variation * Variation);
            var beta = Beta * Math.Exp(level) * (Variation > 0 ? Gamma.Sample(random, shape, shape) : 1);
            var infections = Successes(random, susceptible, 1 - Math.Exp(-beta * infectious / Population));
            var (onsets, recoveries) = (Successes(random, exposed, 0.4), Successes(random, infectious, 0.3));
            susceptible -= infections;
            exposed += infections - onsets;
            infectious += onsets - recoveries;
            level += Normal.Sample(random, 0, Drift / Math.Sqrt(7));
            yield return Share * onsets;
        }
    }
}
