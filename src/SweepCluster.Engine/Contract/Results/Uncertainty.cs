namespace SweepCluster.Engine.Results;

public sealed record Interval(string Parameter, double Low, double High);

/// <summary>The points whose loss is at most <paramref name="Threshold"/>.</summary>
/// <param name="Ranges">Of the swept parameters and those derived from them, in the model's order.</param>
public sealed record PointSet(double Threshold, long Points, IReadOnlyList<Interval> Ranges);

/// <param name="DegreesOfFreedom">The number of parameters that the region holds for jointly.</param>
/// <param name="Assumptions">What must be true for the level to hold, as a sentence.</param>
public sealed record ConfidenceRegion(ConfidenceMethod Method, double Level, int DegreesOfFreedom, PointSet Set, string Assumptions);

public enum ConfidenceMethod
{
    ChiSquared,
    F,

    /// <summary>The joint region of all swept parameters.</summary>
    LikelihoodRatio,

    /// <summary>One degree of freedom, so that each range is that parameter's own interval.</summary>
    ProfileLikelihood,
}

/// <summary>A free parameter's interval by the soundest method that was run, and what set its ends.</summary>
/// <param name="Basis">That method in a few words, such as "95 % calibrated profile interval".</param>
/// <param name="Share">The share of the axis's values, or of an estimated parameter's range, that lies in the stretch.</param>
/// <param name="IsOpen">Whether the stretch is most of the range and reaches one of its ends.</param>
public sealed record AxisFinding(Interval Allowed, string Basis, double Share, bool IsOpen)
{
    /// <summary>The values that the fit could choose from.</summary>
    public Interval? Range { get; init; }

    /// <summary>Whether the data set no lower limit within that range.</summary>
    public bool ReachesLowEnd { get; init; }

    public bool ReachesHighEnd { get; init; }

    public IntervalEnd LowEnd { get; init; } = IntervalEnd.Data;

    public IntervalEnd HighEnd { get; init; } = IntervalEnd.Data;

    /// <summary>The parameters that make up for a change in this one, so that the data tell only a combination of them.</summary>
    public IReadOnlyList<string> Partners { get; init; } = [];

    /// <summary>What the data have done to its prior, in a job with named priors or a pooled posterior.</summary>
    public PriorUpdate? Update { get; init; }

    /// <summary>The ends that something sets other than the data or the parameter's own limit.</summary>
    internal IEnumerable<IntervalEnd> IndirectEnds =>
        new[] { LowEnd, HighEnd }.Where(end => end.Cause != EndCause.Data && end.LimitOf != Allowed.Parameter);

    /// <summary>Such as "the upper end is set by the range of b". Null if the data set both ends.</summary>
    internal string? Causes => (LowEnd.Cause, HighEnd.Cause) switch
    {
        (EndCause.Data, EndCause.Data) => null,
        (_, EndCause.Data) => $"the lower end is set by {LowEnd.InWords(Allowed.Parameter)}",
        (EndCause.Data, _) => $"the upper end is set by {HighEnd.InWords(Allowed.Parameter)}",
        _ when LowEnd == HighEnd => $"both ends are set by {LowEnd.InWords(Allowed.Parameter)}",
        _ => $"the lower end is set by {LowEnd.InWords(Allowed.Parameter)}, and the upper by {HighEnd.InWords(Allowed.Parameter)}",
    };
}

/// <summary>How a parameter's posterior differs from its prior.</summary>
public enum PriorUpdate
{
    /// <summary>Hardly at all.</summary>
    Unmoved,

    /// <summary>It lies elsewhere, but is not much narrower.</summary>
    Shifted,
    Narrowed,
}

/// <summary>What set one end of an interval.</summary>
/// <param name="LimitOf">Whose limit it is: the interval's own parameter, another, or a value that the model bounds.</param>
public sealed record IntervalEnd(EndCause Cause, string? LimitOf = null)
{
    public static IntervalEnd Data { get; } = new(EndCause.Data);

    /// <param name="parameter">The one that has the interval.</param>
    internal string InWords(string? parameter) => Cause switch
    {
        EndCause.Range => LimitOf == parameter ? "its own range" : $"the range of {LimitOf}",
        EndCause.Bound => $"the model's bound on {LimitOf}",
        EndCause.Prior => LimitOf is null ? "the priors" : "the limits of its prior",
        EndCause.Axis => $"the axis on which {LimitOf} was searched",
        _ => "the data",
    };
}

public enum EndCause
{
    /// <summary>Values beyond it fit too badly.</summary>
    Data,

    /// <summary>The end of a range or a list in the job.</summary>
    Range,

    /// <summary>A bound in the model.</summary>
    Bound,

    /// <summary>A prior's limit, or with no parameter named, the priors together: values beyond it fit about as well.</summary>
    Prior,

    /// <summary>The end of an axis of the search, which stops short of the parameter's prior.</summary>
    Axis,
}

public sealed record Column(string Name, IReadOnlyList<double> Values);
