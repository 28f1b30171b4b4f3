namespace SweepCluster.Engine.Results;

/// <summary>How the particle filter fared at a region's estimate, and what lies behind its bands.</summary>
/// <param name="Particles">Of each repeat.</param>
/// <param name="Losses">Of each repeat. The region's loss is minus the log of their mean likelihood.</param>
/// <param name="LossError">The standard error of that loss. NaN for a single repeat.</param>
/// <param name="Observations">For each of <see cref="RegionResult.Series"/>, one for each of its values.</param>
public sealed record FilterResult(
    int Particles, IReadOnlyList<double> Losses, double LossError, IReadOnlyList<IReadOnlyList<FilteredValue>> Observations)
{
    /// <summary>Of the filter at each point of the grid. Null without an axis.</summary>
    public int? GridParticles { get; init; }

    /// <summary>How many paths the bands are made of.</summary>
    public int Paths { get; init; }

    /// <summary>How many independent filters those paths come from.</summary>
    public int PathFilters { get; init; }

    /// <summary>The free parameters whose uncertainty the bands allow for. The others are held at their estimates.</summary>
    public IReadOnlyList<string> DrawnParameters { get; init; } = [];

    /// <summary>How many equally likely sets of those parameters the weighted ones are worth. It is 1 if none is drawn.</summary>
    public double EffectiveDraws { get; init; } = 1;
}

/// <summary>How the particle filter fared at one observation.</summary>
/// <param name="Loss">Minus the log of its chance, given the observations before it. These add up to the region's loss.</param>
/// <param name="EffectiveParticles">How many equal particles the weighted ones were worth, as a mean over the repeats.</param>
/// <param name="Unexplained">In how many repeats no particle could explain it.</param>
public readonly record struct FilteredValue(double Loss, double EffectiveParticles, int Unexplained);
