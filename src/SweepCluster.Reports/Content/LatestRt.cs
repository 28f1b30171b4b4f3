namespace SweepCluster.Reports.Content;

/// <summary>A sentence with the reproduction number at the last observation, in a fit whose knots let it change with time.</summary>
internal sealed record LatestRt(Markup Claim, string Rest)
{
    /// <summary>Null in any other fit.</summary>
    public static LatestRt? Of(Report report, RegionResult region)
    {
        var model = report.Job.Model;
        if (region.Curves.FirstOrDefault(one => one.Output == model.Roles.Rt) is not { } curve || !region.FittedNames(report.Job).Exists(report.Knots.Has))
        {
            return null;
        }

        var last = region.SeriesFits(report.Job).Max(series => series.Values[^1].Time);
        double TimeOf(int row) => region.Region.IsNumbered ? curve.Times![row] : curve.DateOf(row, model).DayNumber - curve.Start.DayNumber;
        var row = Enumerable.Range(0, curve.Values.Count).MinBy(one => Math.Abs(TimeOf(one) - last));
        var when = region.Region.IsNumbered ? $"at {model.OneTimeUnit()} {Words.Number(TimeOf(row))}" : $"on {Words.Date(curve.DateOf(row, model))}";
        var band = curve is { Low: { } low, High: { } high }
            ? $", with a {report.BandLevel(region)} band of {Words.Fixed(low[row], 2)} to {Words.Fixed(high[row], 2)}"
            : "";
        return new(Markup.Of($"{Markup.Code(curve.Output)} ends at {Words.Fixed(curve.Values[row], 2)}"), $" {when}{band}.");
    }
}
