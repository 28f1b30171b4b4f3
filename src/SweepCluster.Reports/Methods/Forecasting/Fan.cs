using SweepCluster.Engine.Scoring;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>
/// The quantiles that stand for a forecast: its median, and its 50 and 95 % intervals. Where a spec leaves those out, the middlemost
/// quantile stands for the median and the outermost for the wider interval, under their own names.
/// </summary>
internal sealed class Fan
{
    private readonly QuantileLevels levels;

    public Fan(QuantileLevels levels)
    {
        this.levels = levels;
        Middle = Enumerable.Range(0, levels.All.Count).MinBy(place => Math.Abs(levels.All[place] - 0.5));
        Outer = levels.Central(0.95) ?? (levels.All.Count > 1 ? (0, levels.All.Count - 1) : null);
        Inner = levels.Central(0.5) == Outer ? null : levels.Central(0.5);
    }

    /// <summary>A place among the quantiles, as are the ends of the intervals.</summary>
    public int Middle { get; }

    public (int Low, int High)? Outer { get; }

    public (int Low, int High)? Inner { get; }

    public string MiddleName => levels.PlaceOf(0.5) is null ? $"{Words.Percent(levels.All[Middle])} quantile" : "median";

    /// <summary>Such as "95 % interval".</summary>
    public string NameOf((int Low, int High) ends)
    {
        var low = levels.All[ends.Low];
        var high = levels.All[ends.High];
        return levels.Central(high - low) == ends
            ? $"{Words.Percent(high - low)} interval"
            : $"{Words.Percent(low)} to {Words.Percent(high)} quantiles";
    }

    public string MiddleOf(ForecastStep step) => Words.Rounded(step.Quantiles[Middle], 3);

    /// <summary>Such as "60 to 240". Empty if there is only one quantile.</summary>
    public string RangeOf(ForecastStep step) =>
        Outer is var (low, high) ? $"{Words.Rounded(step.Quantiles[low], 3)} to {Words.Rounded(step.Quantiles[high], 3)}" : "";
}
