namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How much of the model's mean a daily series reports on each day of the week: the sum of its values on that day over the sum of the
/// means. A factor is 0 for a day on which nothing is ever reported.
/// </summary>
internal sealed class WeekdayFactors
{
    private const int Week = 7;

    private readonly double[] factors = [.. Enumerable.Repeat(1.0, Week)];

    /// <param name="residuals">Of amounts, with their weekdays.</param>
    public WeekdayFactors(Residuals residuals)
    {
        // The first of a running total's changes holds all that came before.
        var days = Enumerable.Range(0, residuals.Count).Skip(residuals.AreChanges ? 1 : 0)
            .GroupBy(i => residuals.Weekdays![i])
            .Select(day => (day.Key, Weeks: day.Count(), Ratio: 1 + day.Sum(i => residuals.Values[i]) / day.Sum(i => residuals.Means[i])))
            .Where(day => day.Weeks > 1 && double.IsFinite(day.Ratio))
            .ToList();

        // The level is the fit's to say, so the factors have a mean of 1.
        var total = days.Sum(day => Math.Max(0, day.Ratio));
        foreach (var day in total > 0 ? days : [])
        {
            factors[day.Key] = Math.Max(0, day.Ratio) * days.Count / total;
        }

        var weeks = days.Select(day => (double)day.Weeks).DefaultIfEmpty(2).Average();
        Widening = Math.Sqrt((weeks + 1) / (weeks - 1));
    }

    /// <summary>How much larger new errors are than the residuals, since each factor was fitted to those and has an error itself.</summary>
    public double Widening { get; }

    /// <summary>The factor of a row, or of a weekday from 0 to 6.</summary>
    public double At(int row) => factors[Residuals.WeekdayOf(row)];
}
