using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing.Coverage;

/// <summary>A kind of synthetic epidemic, which is simulated with none of the engine's code, and the way in which it is fitted.</summary>
/// <param name="Key">What to type to run it alone.</param>
/// <param name="Job">Without regions.</param>
/// <param name="Noise">What is reported of each count.</param>
public sealed record ForecastCase(string Key, string Name, Job Job, Noise Noise)
{
    public const int Week = 7;

    private const double Population = 1e5;
    private const int Days = 240;
    private const int PeakOfVillage = 20;

    /// <summary>The daily steps of <see cref="Onsets"/>.</summary>
    private static readonly ModelDefinition Seir = new()
    {
        Name = "seir",
        Parameters = [new("beta"), new("first"), new("share"), new("gamma", "0.2"), new("dispersion", "10")],
        Lets = [new("infections", $"beta * I * S / {Population}")],
        States =
        [
            new("S", $"{Population} - 2 * first", "-infections"),
            new("E", "first", "infections - E / 3"),
            new("I", "first", "E / 3 - gamma * I"),
            new("total", "0", "share * E / 3"),
        ],
        Outputs = [new("cases", "share * E / 3", Initial: "0")],
    };

    private static readonly EstimatedParameter[] Ranges =
        [new("beta", 0.2, 0.8), new("first", 2, 200) { LogScale = true }, new("share", 0.05, 1)];

    private static readonly EstimatedParameter Dispersion = new("dispersion", 1, 1000) { LogScale = true };

    public static IReadOnlyList<ForecastCase> All { get; } =
    [
        .. DailyAndWeekly(new("poisson", "Poisson noise, Poisson", Estimate(LossKind.Poisson), Noises.Counted)),
        .. DailyAndWeekly(new("negative-binomial", "Overdispersed, negative binomial", WithDispersion(), Noises.Overdispersed)),
        .. DailyAndWeekly(new("overdispersed", "Overdispersed, Poisson", Estimate(LossKind.Poisson), Noises.Overdispersed)),
        .. DailyAndWeekly(new("rms", "Overdispersed, RMS", Estimate(LossKind.Rms), Noises.Overdispersed)),
        new("reported", "As reported, Poisson, daily", Estimate(LossKind.Poisson), Noises.AsReported),
        new("totals", "Overdispersed, RMS of running totals, daily", OfTotals(), Noises.Overdispersed),
        new("ridge", "Poisson noise, Poisson, gamma too, no intervals, weekly", WithGamma(shared: false), Noises.Counted) { Span = Week },
        new("shared", "Overdispersed, Poisson, 20 towns share gamma, weekly", WithGamma(shared: true), Noises.Overdispersed)
        {
            Span = Week,
        },
        new("random-walk", "Posterior by random walk, negative binomial, weekly", ByRandomWalk(), Noises.Overdispersed)
        {
            Span = Week,
            Epidemics = 200,
        },
        new("nuts", "Posterior by No-U-Turn sampler, Poisson, weekly", ByNuts(), Noises.Counted) { Span = Week, Epidemics = 200 },
        new("random", "Random model of 2,000 people, Poisson, daily", Random(), Noises.Counted),
    ];

    /// <summary>How many days each count adds up.</summary>
    public int Span { get; init; } = 1;

    /// <summary>How many the benchmark forecasts at each origin.</summary>
    public int Epidemics { get; init; } = 400;

    /// <summary>The days from the origin before the peak to the peak, and from there to the one after it.</summary>
    public int DaysFromPeak => Job.IsRandom ? Week : 3 * Week;

    private static RandomCase Village => RandomCase.All.Single(kind => kind.Key == "village");

    /// <summary>One epidemic's reports from day 1 on, and the number of the report at its peak. Each has its own parameters.</summary>
    public (double[] Reports, int Peak) Simulate(int seed)
    {
        var random = Noises.Seeded(seed);
        var onsets = Job.IsRandom ? (Village with { Days = Days }).CountedOnsets(random) : Onsets(random);
        double[] means = [.. onsets.Chunk(Span).Select(days => days.Sum())];
        var reports = Noise(means, random);
        for (var i = 1; i < reports.Length && Job.Fit.Output == "total"; i++)
        {
            reports[i] += reports[i - 1];
        }

        // A random epidemic's own largest count is a lucky one, so the origins are set by the day of its usual peak.
        return (reports, Job.IsRandom ? PeakOfVillage : Array.IndexOf(means, means.Max()) + 1);
    }

    private static ForecastCase[] DailyAndWeekly(ForecastCase kind) =>
    [
        kind with { Name = $"{kind.Name}, daily" },
        kind with { Key = $"{kind.Key}-weekly", Name = $"{kind.Name}, weekly", Span = Week },
    ];

    private static Job Estimate(LossKind loss) =>
        new() { Model = Seir, Estimate = Ranges, Fit = new() { Loss = loss }, Optimiser = new() { Starts = 4 } };

    private static Job WithDispersion() => Estimate(LossKind.NegativeBinomial) with { Estimate = [.. Ranges, Dispersion] };

    private static Job OfTotals() => Estimate(LossKind.Rms) with { Fit = new() { Output = "total" } };

    private static Job WithGamma(bool shared) => Estimate(LossKind.Poisson) with
    {
        Estimate = [.. Ranges, new("gamma", 0.1, 0.4) { Shared = shared }],
        Optimiser = new() { Starts = 4, Intervals = false },
    };

    private static Job ByRandomWalk() => WithDispersion() with
    {
        Optimiser = new() { Starts = 4, Intervals = false },
        Posterior = new() { Priors = [], Samples = 1_600, BurnIn = 500, Thin = 3 },
    };

    private static Job ByNuts() => Estimate(LossKind.Poisson) with
    {
        Estimate = [.. Ranges.Select(range => range with { LogScale = false, Prior = $"Uniform({range.From}, {range.To})" })],
        Optimiser = new(),
        Posterior = PosteriorOptions.ForNuts with { Samples = 800, Chains = 8, UntilMixed = false },
    };

    private static Job Random() => Village.JobOf(seed: 0) with
    {
        Optimiser = new() { Starts = 2 },
        Random = new() { Particles = 256, Repeats = 2 },
    };

    /// <summary>The expected counts of an SEIR epidemic that peaks after 10 to 17 weeks.</summary>
    private static double[] Onsets(Random random)
    {
        double Between(double low, double high) => low + (high - low) * random.NextDouble();

        var (beta, first, share) = (Between(0.32, 0.42), Between(10, 40), Between(0.1, 0.7));
        var (susceptible, exposed, infectious) = (Population - 2 * first, first, first);
        var counted = new double[Days];
        for (var day = 0; day < Days; day++)
        {
            var (infections, onsets) = (beta * infectious * susceptible / Population, exposed / 3);
            susceptible -= infections;
            exposed += infections - onsets;
            infectious += onsets - 0.2 * infectious;
            counted[day] = share * onsets;
        }

        return counted;
    }
}
