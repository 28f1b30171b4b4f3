using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Scoring;

/// <summary>The levels at which forecasts have their quantiles, and the scores of such forecasts. They need not be symmetric.</summary>
/// <param name="levels">In rising order.</param>
internal sealed class QuantileLevels(IReadOnlyList<double> levels)
{
    private const double Rounding = 1e-9;

    /// <summary>
    /// The place of the quantile at which an outcome scores least: the median, if the levels are symmetric. The score is convex in the
    /// outcome, and its slope is the sum of the levels less the number of quantiles above the outcome.
    /// </summary>
    private readonly int centre = Math.Min(levels.Count - 1, (int)(levels.Count - levels.Sum() + Rounding));

    public IReadOnlyList<double> All => levels;

    public int? PlaceOf(double level)
    {
        for (var place = 0; place < levels.Count; place++)
        {
            if (Math.Abs(levels[place] - level) < Rounding)
            {
                return place;
            }
        }

        return null;
    }

    /// <summary>The places of the ends of the central interval that holds a share. Null unless both are among the levels.</summary>
    public (int Low, int High)? Central(double share) =>
        PlaceOf((1 - share) / 2) is { } low && PlaceOf((1 + share) / 2) is { } high ? (low, high) : null;

    public Score Score(IReadOnlyList<double> quantiles, double outcome) => new(
        IntervalScore(quantiles, outcome),
        IntervalScore([.. quantiles.Select(Log)], Log(outcome)),
        Coverage(0.5, quantiles, outcome),
        Coverage(0.95, quantiles, outcome));

    private static double Log(double count) => Math.Log(1 + Math.Max(count, 0));

    private WeightedIntervalScore IntervalScore(IReadOnlyList<double> quantiles, double outcome)
    {
        var dispersion = TwiceMeanPinballLoss(quantiles, quantiles[centre]);
        var penalty = Math.Max(0, TwiceMeanPinballLoss(quantiles, outcome) - dispersion);
        return outcome < quantiles[centre] ? new(dispersion, penalty, 0) : new(dispersion, 0, penalty);
    }

    private double TwiceMeanPinballLoss(IReadOnlyList<double> quantiles, double outcome)
    {
        var sum = 0.0;
        for (var i = 0; i < levels.Count; i++)
        {
            var error = outcome - quantiles[i];
            sum += error * (error < 0 ? levels[i] - 1 : levels[i]);
        }

        return 2 * sum / levels.Count;
    }

    private double? Coverage(double share, IReadOnlyList<double> quantiles, double outcome)
    {
        if (Central(share) is not var (low, high))
        {
            return null;
        }

        return quantiles[low] <= outcome && outcome <= quantiles[high] ? 1 : 0;
    }
}
