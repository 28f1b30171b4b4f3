namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How much of the model's mean a daily series reports on each day of the week: a weighted mean of its values over their means. A factor
/// is 0 for a day on which nothing is ever reported.
/// </summary>
internal sealed class WeekdayFactors
{
    private const int Week = 7;

    /// <summary>A mean of this share of the peak has half the weight. Larger ones err in proportion, so their weights level off.</summary>
    private const double HalfWeight = 0.05;

    private readonly double[] factors = [.. Enumerable.Repeat(1.0, Week)];

    /// <param name="residuals">Of amounts, with their weekdays.</param>
    public WeekdayFactors(Residuals residuals)
    {
        // The first of a running total's changes holds all that came before.
        var used = Enumerable.Range(0, residuals.Count).Skip(residuals.AreChanges ? 1 : 0).Where(i => residuals.Means[i] > 0).ToList();
        var crossover = HalfWeight * used.Select(i => residuals.Means[i]).DefaultIfEmpty().Max();
        double WeightOf(int i) => residuals.Means[i] / (residuals.Means[i] + crossover);
        double RatioOf(IEnumerable<int> day) =>
            Math.Max(0, day.Sum(i => WeightOf(i) * residuals.Observed[i] / residuals.Means[i]) / day.Sum(WeightOf));

        // The level is the fit's to say, so the factors have a mean of 1.
        var days = used.GroupBy(i => residuals.Weekdays![i]).ToList();
        var total = days.Sum(RatioOf);
        foreach (var day in total > 0 ? days : [])
        {
            factors[day.Key] = RatioOf(day) * days.Count / total;
        }

        // In a growing epidemic the weight lies in the last few weeks.
        var weeks = days.Select(day => Math.Pow(day.Sum(WeightOf), 2) / day.Sum(i => WeightOf(i) * WeightOf(i))).Append(2).Max();
        Widening = Math.Sqrt((weeks + 1) / (weeks - 1));

        double Miss(int i) => WeightOf(i) * (residuals.Observed[i] / residuals.Means[i] - At(residuals.Weekdays![i]));
        HasChanged = RepeatWeekly([.. used.Zip(used.Skip(1), (before, next) => Miss(next) - Miss(before))]);
    }

    /// <summary>Whether the rhythm was not the same throughout, so that the factors are a mean of several.</summary>
    public bool HasChanged { get; }

    /// <summary>How much larger new errors are than the residuals, since each factor was fitted to those and has an error itself.</summary>
    public double Widening { get; }

    /// <summary>The factor of a row, or of a weekday from 0 to 6.</summary>
    public double At(int row) => factors[Residuals.WeekdayOf(row)];

    /// <summary>Whether some values are clearly correlated with those a week before. The standard error of that is about 1 / √n.</summary>
    /// <param name="changes">From day to day, in what the factors leave unexplained. A slow misfit then plays no part.</param>
    private static bool RepeatWeekly(double[] changes)
    {
        var correlation = changes.Zip(changes.Skip(Week), (before, after) => before * after).Sum() / changes.Sum(one => one * one);
        return correlation > Math.Max(0.3, 2.5 / Math.Sqrt(changes.Length));
    }
}
