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

/// <summary>The stretch of an axis that the data allow, by the soundest method that was run.</summary>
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
}

public sealed record Column(string Name, IReadOnlyList<double> Values);
