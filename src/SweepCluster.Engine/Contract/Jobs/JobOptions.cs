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

    /// <summary>
    /// The output is a share, and each observation a count out of its trials. With a <see cref="SeriesOptions.Chance"/>, the output is
    /// the trials.
    /// </summary>
    Binomial,

    /// <summary>A normal error rounded to a whole number, with all below a half counted as 0.</summary>
    RoundedNormal,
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

/// <summary>
/// A parameter's prior between two limits. <paramref name="Density"/> is a formula of parameters, up to a constant factor.
/// <paramref name="LogScale"/> makes chains move in the logarithm, which changes how well they mix and not the prior.
/// </summary>
public sealed record Prior(string Parameter, double From, double To, string Density = "1", bool LogScale = false)
{
    internal EstimatedParameter Range => new(Parameter, From, To) { LogScale = LogScale };
}

public sealed record Change(string Parameter, string Formula);

public sealed record ReportOptions
{
    /// <summary>How many regions get figures, from the first on.</summary>
    public int Figures { get; init; } = 12;

    /// <summary>The loss surface's horizontal and vertical axes. Empty means the two longest.</summary>
    public IReadOnlyList<string> Surface { get; init; } = [];

    /// <summary>The profile value whose permutation histogram is drawn. Null means the far end of the longest axis.</summary>
    public AxisValue? Histogram { get; init; }

    /// <summary>Only for a job that forecasts. Null means the defaults.</summary>
    public HubOptions? Hub { get; init; }
}

public sealed record AxisValue(string Parameter, double Value);
