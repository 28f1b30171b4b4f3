using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <summary>One observed series beside the model.</summary>
/// <param name="Loss">This series' part of the estimate's loss: its own RMS, or its negative log-likelihood.</param>
/// <param name="Values">One entry for each observation used, in order of time.</param>
public sealed record SeriesFit(string Name, string Output, LossKind Kind, double Loss, IReadOnlyList<FittedValue> Values)
{
    /// <summary>Null when there are too few observations to tell.</summary>
    public ResidualSummary? Residuals { get; init; }
}

/// <summary>One observation. For the binomial loss every figure is a count out of <see cref="Trials"/>.</summary>
/// <param name="Time">The model day, or in a numbered region the time in the model's unit.</param>
/// <param name="Span">The length of time that it counts, in the same unit. It is 0 for a level at a numbered time.</param>
/// <param name="Predicted">By the best grid point.</param>
/// <param name="Estimated">By the estimate, or with a posterior its median.</param>
public sealed record FittedValue(double Time, double Span, double Observed, double Predicted, double Estimated)
{
    /// <summary>The date of its report. Null in a numbered region.</summary>
    public DateOnly? Date { get; init; }

    public double? Trials { get; init; }

    /// <summary>The observed less the estimated value, over the standard deviation that the residuals show.</summary>
    public double Residual { get; init; } = double.NaN;

    /// <summary>Whether it counts in the summary of the residuals. One that hardly bears on the fit does not.</summary>
    internal bool IsJudged { get; init; } = true;

    /// <summary>Where the true curve lies.</summary>
    public Band? CurveBand { get; init; }

    /// <summary>Where a new observation would lie.</summary>
    public Band? CountBand { get; init; }
}

public readonly record struct Band(double Low, double High);

/// <summary>What the residuals of a series show. Those of running totals are the residuals of their new counts.</summary>
/// <param name="Overdispersion">Their variance over the one that the likelihood declares. NaN for the RMS loss.</param>
/// <param name="Correlation">Of each residual with the next.</param>
/// <param name="HasWeeklyRhythm">Whether they differ by weekday.</param>
/// <param name="LongestRun">The most residuals in a row that lie on one side of the curve.</param>
/// <param name="AreRunningTotals">Whether the errors add up from one observation to the next.</param>
public sealed record ResidualSummary(
    double Overdispersion,
    double Correlation,
    bool HasWeeklyRhythm,
    int LongestRun,
    bool AreRunningTotals);
