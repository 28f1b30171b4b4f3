using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <summary>The continuous optimum of a region, with its intervals.</summary>
/// <param name="Loss">The region's own part of the loss.</param>
/// <param name="Parameters">Every parameter, derived ones too, in the model's order.</param>
public sealed record EstimateResult(double Loss, IReadOnlyList<AxisValue> Parameters)
{
    /// <summary>
    /// The calibrated profile and then, for a likelihood, the profile likelihood. A random model has the Monte Carlo adjusted profile
    /// alone. None if nothing is free.
    /// </summary>
    public IReadOnlyList<ProfileIntervals> Intervals { get; init; } = [];

    /// <summary>One for each parameter that has an interval.</summary>
    public IReadOnlyList<ContinuousProfile> Profiles { get; init; } = [];

    /// <summary>By the first of the intervals. They are the region's own findings, unless a posterior has replaced those.</summary>
    public IReadOnlyList<AxisFinding> Findings { get; init; } = [];

    /// <summary>The parameters whose one value this region shares with others.</summary>
    public IReadOnlyList<string> Shared { get; init; } = [];

    /// <summary>Regions that share parameters have the same starts, with the loss of them all.</summary>
    public StartSummary Starts { get; init; } = new(0, 0, []);

    /// <summary>Akaike's criterion, for a likelihood. Null where parameters are shared: see <see cref="SweepResult.Aic"/>.</summary>
    public double? Aic { get; init; }
}

/// <param name="Intervals">Of the free parameters and those derived from them, in the model's order.</param>
public sealed record ProfileIntervals(IntervalMethod Method, double Level, IReadOnlyList<Interval> Intervals);

public enum IntervalMethod
{
    /// <summary>A threshold that allows for the errors which the residuals show.</summary>
    CalibratedProfile,

    /// <summary>The chi-squared threshold, which takes the declared likelihood at its word.</summary>
    ProfileLikelihood,

    /// <summary>For a random model: that threshold, raised to allow for the noise of the particle filter.</summary>
    MonteCarloProfile,
}

/// <summary>The least loss at some values of a parameter, in rising order, with all other parameters fitted.</summary>
/// <param name="Losses">Where parameters are shared, the region's own loss plus the rise in that of all regions.</param>
/// <param name="PValues">Of the calibrated or adjusted test of each value. The interval holds all of at least 1 - level.</param>
public sealed record ContinuousProfile(
    string Parameter,
    IReadOnlyList<double> Values,
    IReadOnlyList<double> Losses,
    IReadOnlyList<double> PValues)
{
    /// <summary>Where the losses are noisy, the curve through them that gives the interval.</summary>
    internal ProfileSmooth? Smooth { get; init; }
}

/// <param name="Count">How many starts were tried.</param>
/// <param name="ReachedBest">How many of them ended at a loss that cannot be told from the best.</param>
/// <param name="Losses">Where each ended, in rising order, without those that found no finite loss.</param>
public sealed record StartSummary(int Count, int ReachedBest, IReadOnlyList<double> Losses)
{
    /// <summary>Of iterated filtering: for some of the starts, the loss in each of its passes.</summary>
    internal IReadOnlyList<IReadOnlyList<double>> Traces { get; init; } = [];

    /// <summary>Null if two starts or more reached the best, or there was only one.</summary>
    internal Warning? Disagreement()
    {
        var how = ReachedBest == 1
            ? $"Only one of {Count} starts reached the best loss"
            : $"None of {Count} starts reached the best loss, which was found by moving on from them";
        return Count > 1 && ReachedBest <= 1
            ? new(WarningKind.Optimiser, null, $"{how}, so a better fit may exist. Raise starts in [optimiser], or narrow the ranges.")
            : null;
    }
}
