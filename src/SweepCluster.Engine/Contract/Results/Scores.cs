namespace SweepCluster.Engine.Results;

/// <summary>One step of a forecast beside what was reported in the end, and beside the flat baseline of the same origin.</summary>
/// <param name="BaselineQuantiles">What the baseline forecast, at the same levels.</param>
public sealed record ScoredStep(
    Forecast Forecast, ForecastStep Step, double Outcome, Score Score, IReadOnlyList<double> BaselineQuantiles, Score Baseline);

/// <summary>How well some quantiles foretold an outcome, or the mean of that over many.</summary>
/// <param name="Log">The same score on log(1 + count). A value below 0 counts as 0 there.</param>
/// <param name="Coverage50">
/// The share of outcomes that the central 50 % interval held, ends included. Null unless its ends are among the quantiles.
/// </param>
public sealed record Score(WeightedIntervalScore Plain, WeightedIntervalScore Log, double? Coverage50, double? Coverage95)
{
    /// <param name="scores">At least one.</param>
    public static Score Mean(IReadOnlyList<Score> scores) => new(
        WeightedIntervalScore.Mean([.. scores.Select(score => score.Plain)]),
        WeightedIntervalScore.Mean([.. scores.Select(score => score.Log)]),
        scores.Average(score => score.Coverage50),
        scores.Average(score => score.Coverage95));
}

/// <summary>Twice the mean pinball loss over the quantiles, in its three parts. Lower is better.</summary>
/// <param name="Dispersion">What the forecast's width costs: the least score that any outcome could have got.</param>
/// <param name="Overprediction">The rest, if the forecast was too high.</param>
/// <param name="Underprediction">The rest, if it was too low.</param>
public readonly record struct WeightedIntervalScore(double Dispersion, double Overprediction, double Underprediction)
{
    public double Total => Dispersion + Overprediction + Underprediction;

    internal static WeightedIntervalScore Mean(IReadOnlyList<WeightedIntervalScore> scores) => new(
        scores.Average(score => score.Dispersion),
        scores.Average(score => score.Overprediction),
        scores.Average(score => score.Underprediction));
}

/// <summary>The mean scores of some steps, and the baseline's over the same steps.</summary>
public sealed record MeanScore(int Count, Score Score, Score Baseline)
{
    /// <summary>Below 1 the forecasts beat the baseline. It is not finite if the baseline scored 0.</summary>
    public double Relative => Score.Plain.Total / Baseline.Plain.Total;

    /// <inheritdoc cref="Relative"/>
    public double RelativeLog => Score.Log.Total / Baseline.Log.Total;

    /// <param name="steps">At least one.</param>
    public static MeanScore Of(IReadOnlyList<ScoredStep> steps) =>
        new(steps.Count, Score.Mean([.. steps.Select(step => step.Score)]), Score.Mean([.. steps.Select(step => step.Baseline)]));
}
