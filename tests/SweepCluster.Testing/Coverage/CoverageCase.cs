using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing.Coverage;

/// <summary>A kind of synthetic epidemic with a known truth, and the way in which it is fitted.</summary>
/// <param name="Job">Without regions. Its grid holds the fixed parameters and the axes.</param>
/// <param name="Truth">Of every parameter that is fitted or reported. None lies on a point of the grid.</param>
public sealed record CoverageCase(string Name, Job Job, AxisValue[] Truth, Noise Noise)
{
    /// <summary>The model of Dimdore-Miles and Miles (2020), in which pi_a lies on a ridge.</summary>
    private static readonly ModelDefinition Paper = new()
    {
        Name = "paper",
        Parameters = [new("r0"), new("beta_drop"), new("pi_a") { Min = 0, Below = 1 }, new("gamma", "1 - 0.5^(1 / 8)")],
        Lets = [new("infections", "(gamma * r0 - if(t <= 50, 0, beta_drop * (1 - 0.5^((t - 50) / 3)))) * I * S / 2e6")],
        States = [new("S", "2e6 - I", "-infections"), new("I", "5 / (1 - pi_a)", "infections - gamma * I")],
        Outputs = [new("cases", "(1 - pi_a) * infections", Initial: "5"), new("infected", "1 - S / 2e6")],
    };

    private static readonly ModelDefinition Seir = new()
    {
        Name = "seir",
        Time = TimeKind.Continuous,
        Step = 1,
        Parameters = [new("beta"), new("gamma"), new("share"), new("r0", "beta / gamma"), new("population", "1e5"), new("first", "20")],
        Lets = [new("infections", "beta * I * S / population")],
        States =
        [
            new("S", "population - 2 * first", "-infections"),
            new("E", "first", "infections - E / 3"),
            new("I", "first", "E / 3 - gamma * I"),
        ],
        Outputs =
        [
            new("cases", "share * E / 3", Initial: "0"),
            new("infected", "1 - S / population"),
            new("deaths", "0.01 * gamma * I", Initial: "0"),
            new("total", "share * (population - first - S - E)"),
        ],
    };

    public static IReadOnlyList<CoverageCase> All { get; } =
    [
        OfPaper("The paper's, normal, RMS", Noises.OfOneSize),
        OfPaper("The paper's, as reported, RMS", Noises.AsReported),
        OfSeir("SEIR, overdispersed, RMS", Noises.Overdispersed, LossKind.Rms),
        OfSeir("SEIR, as reported, RMS", Noises.AsReported, LossKind.Rms),
        OfSeir("SEIR, overdispersed, Poisson", Noises.Overdispersed, LossKind.Poisson),
        OfSeir("SEIR, overdispersed, RMS of running totals", Noises.Overdispersed, LossKind.Rms, "total"),
        OfSeir("SEIR, Poisson noise, Poisson", Noises.Counted, LossKind.Poisson),
        WithDispersion(OfSeir("SEIR, overdispersed, negative binomial", Noises.Overdispersed, LossKind.NegativeBinomial)),
        OfSeir("SEIR, as reported, weekly counts, Poisson", Noises.AsReported, LossKind.Poisson) with { Span = 7, Days = 140 },
        OfSeir("SEIR, overdispersed, 20 counts, RMS", Noises.Overdispersed, LossKind.Rms) with { Every = 5, Days = 100 },
        Small(OfSeir("SEIR of 2,000 people, Poisson noise, Poisson", Noises.Counted, LossKind.Poisson)),
        AtLimits(OfSeir("SEIR with parameters at their limits, Poisson noise, Poisson", Noises.Counted, LossKind.Poisson)),
        Towns("Two towns, cases and deaths, shared gamma, as reported, Poisson", 2),
        Towns("Eight towns, the same", 8),
    ];

    public int Days { get; init; } = 120;

    /// <summary>How many days each count adds up.</summary>
    public int Span { get; init; } = 1;

    /// <summary>The days from one count to the next, where those between are not observed.</summary>
    public int Every { get; init; } = 1;

    /// <summary>How many regions make one epidemic. Only the first is scored.</summary>
    public int Regions { get; init; } = 1;

    private static CoverageCase OfPaper(string name, Noise noise)
    {
        Setting[] grid = [Samples.Axis("r0", 2, 4, 11), Samples.Axis("beta_drop", 0, 0.16, 9), Samples.Axis("pi_a", 0, 0.99, 12)];
        AxisValue[] truth = [new("r0", 2.913), new("beta_drop", 0.1234), new("pi_a", 0.871)];
        return new(name, new() { Model = Paper, Grid = grid }, truth, noise) { Days = 90 };
    }

    private static CoverageCase OfSeir(string name, Noise noise, LossKind loss, string output = "cases")
    {
        Setting[] grid = [Samples.Axis("beta", 0.2, 1.6, 8), Samples.Axis("gamma", 0.02, 1.02, 6), Samples.Axis("share", 0.05, 1, 6)];
        var job = new Job { Model = Seir, Grid = grid, Fit = new() { Loss = loss, Output = output } };
        return new(name, job, [new("beta", 0.523), new("gamma", 0.207), new("share", 0.312), new("r0", 0.523 / 0.207)], noise);
    }

    private static CoverageCase WithDispersion(CoverageCase plain) => plain with
    {
        Job = plain.Job with
        {
            Model = Seir with { Parameters = [.. Seir.Parameters, new("dispersion", "10")] },
            Estimate = [new("dispersion", 0.5, 1000) { LogScale = true }],
            Optimiser = new() { Starts = 4 },
        },
    };

    /// <summary>The counts stop before the peak, and allow more of gamma and the share than their ranges do.</summary>
    private static CoverageCase AtLimits(CoverageCase plain)
    {
        Setting[] grid = [plain.Job.Grid[0], Samples.Axis("gamma", 0.19, 0.23, 5), Samples.Axis("share", 0.29, 0.34, 5)];
        return plain with { Job = plain.Job with { Grid = grid }, Days = 56 };
    }

    private static CoverageCase Small(CoverageCase plain) =>
        plain with { Job = plain.Job with { Grid = [.. plain.Job.Grid, new("population", [2000]), new("first", [2])] } };

    private static CoverageCase Towns(string name, int towns)
    {
        var plain = OfSeir(name, Noises.AsReported, LossKind.Poisson);
        var job = new Job
        {
            Model = Seir,
            Estimate = [new("beta", 0.2, 1.6), new("gamma", 0.02, 1) { Shared = true }, new("share", 0.05, 1)],
            Series = [new("cases", LossKind.Poisson), new("deaths", LossKind.Poisson)],
            Optimiser = new() { Starts = 2 },
        };
        return plain with { Job = job, Regions = towns };
    }
}
