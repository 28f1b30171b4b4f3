namespace SweepCluster.Engine.Jobs;

public enum LossKind
{
    Rms,
    Poisson,

    /// <summary>The variance is mean + mean² / <c>dispersion</c>, a parameter that the model must have.</summary>
    NegativeBinomial,
    Normal,

    /// <summary>Normal errors in the natural logarithm.</summary>
    LogNormal,

    /// <summary>The output is a share, and each observation a count out of its trials.</summary>
    Binomial,
}

public sealed record FitOptions
{
    /// <summary>The parameter that the negative binomial loss reads.</summary>
    public const string Dispersion = "dispersion";

    /// <summary>The output or state that is compared with the counts. Null means the model's first output.</summary>
    public string? Output { get; init; }

    /// <summary>The likelihoods leave negative counts out, with a warning.</summary>
    public LossKind Loss { get; init; }

    /// <summary>Model day t is compared with the count reported on start + t + this.</summary>
    public int ShiftDays { get; init; }

    /// <summary>A point is near the best when its loss is at most (1 + this) times the best.</summary>
    public double Tolerance { get; init; } = 0.1;

    /// <summary>The level of the intervals, the bands and the confidence regions.</summary>
    public double Level { get; init; } = 0.95;
}

/// <summary>Turns on the refit bootstrap and the permutation test. Both need the RMS loss.</summary>
public sealed record BootstrapOptions
{
    public int Replicates { get; init; } = 1000;

    public int BlockDays { get; init; } = 7;

    public double Level { get; init; } = 0.95;

    public long Seed { get; init; } = 1;

    /// <summary>Draws of the permutation test. Zero leaves the test out.</summary>
    public int Permutations { get; init; } = 10_000;
}

/// <summary>Turns on posterior sampling. Every swept axis needs a prior; other parameters may have one too.</summary>
public sealed record PosteriorOptions
{
    public required IReadOnlyList<Prior> Priors { get; init; }

    /// <summary>Samples kept, over all chains.</summary>
    public int Samples { get; init; } = 20_000;

    public int Chains { get; init; } = 16;

    /// <summary>Steps that each chain adapts for, and discards, before its first sample.</summary>
    public int BurnIn { get; init; } = 5_000;

    /// <summary>Steps from one kept sample to the next.</summary>
    public int Thin { get; init; } = 5;

    public double Level { get; init; } = 0.95;

    public long Seed { get; init; } = 1;
}

/// <summary>
/// A parameter's prior between two limits. <paramref name="Density"/> is a formula of parameters, up to a constant factor.
/// <paramref name="LogScale"/> makes chains move in the logarithm, which changes how well they mix and not the prior.
/// </summary>
public sealed record Prior(string Parameter, double From, double To, string Density = "1", bool LogScale = false);

/// <summary>
/// The best fit run on to <paramref name="Until"/>, with other parameters from <paramref name="From"/> on. A change's
/// formula sees the best fit's values, and parameters whose defaults name a changed one follow it.
/// </summary>
public sealed record Projection(string Name, DateOnly From, DateOnly Until, IReadOnlyList<Change> Changes)
{
    /// <summary>For numbered regions, in place of <see cref="From"/>: a time in the model's unit.</summary>
    public double? FromTime { get; init; }

    /// <summary>For numbered regions, in place of <see cref="Until"/>.</summary>
    public double? UntilTime { get; init; }
}

public sealed record Change(string Parameter, string Formula);

/// <summary>Simulation without data, from time 0 to <paramref name="Until"/>, in the model's unit of time.</summary>
public sealed record SimulationOptions(double Until, IReadOnlyList<Scenario> Scenarios)
{
    /// <summary>
    /// The time from one row of a trajectory to the next. Null means a day, shortened so that the last row is at the end.
    /// </summary>
    public double? Every { get; init; }

    /// <summary>How many runs keep their trajectory, from the first on. Every run has a summary.</summary>
    public int Trajectories { get; init; } = 200;
}

/// <summary>Settings laid over the job's grid, as a region's are. Each point of the outcome is one run.</summary>
public sealed record Scenario(string Name, IReadOnlyList<Setting> Settings)
{
    public IReadOnlyList<InputSeries> Inputs { get; init; } = [];
}

public sealed record ReportOptions
{
    /// <summary>How many regions get figures, from the first on.</summary>
    public int Figures { get; init; } = 12;

    /// <summary>The loss surface's horizontal and vertical axes. Empty means the two longest.</summary>
    public IReadOnlyList<string> Surface { get; init; } = [];

    /// <summary>The profile value whose permutation histogram is drawn. Null means the far end of the longest axis.</summary>
    public AxisValue? Histogram { get; init; }
}

public sealed record AxisValue(string Parameter, double Value);
