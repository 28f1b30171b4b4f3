namespace SweepCluster.Engine.Jobs;

/// <summary>A parameter that is fitted between two limits, with no grid. With a <see cref="Prior"/>, either may be infinite.</summary>
public sealed record EstimatedParameter(string Parameter, double From, double To)
{
    /// <summary>Whether starts are drawn, and steps taken, in the logarithm.</summary>
    public bool LogScale { get; init; }

    /// <summary>Where one of the starts lies. A grid is searched with the parameter here, or else in the middle of its range.</summary>
    public double? Start { get; init; }

    /// <summary>Whether all regions have one value of it.</summary>
    public bool Shared { get; init; }

    /// <summary>
    /// A distribution whose arguments are formulas of parameters, such as <c>Normal(mu, tau)</c>. It turns the posterior on. The limits
    /// cut it off, and it is not scaled up again.
    /// </summary>
    public string? Prior { get; init; }
}
