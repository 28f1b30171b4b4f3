namespace SweepCluster.Reports.Content;

/// <summary>A sentence with the reproduction number at the last observation, in a fit that has knots or priors.</summary>
internal sealed record LatestRt(Markup Claim, string Rest)
{
    /// <summary>Null in any other fit.</summary>
    public static LatestRt? Of(Report report, RegionResult region)
    {
        var model = report.Job.Model;
        var curve = region.Curves.FirstOrDefault(one => one.Output == model.Roles.Rt);
        if (curve is null || !(report.Job.IsBayesian || region.FittedNames(report.Job).Exists(report.Knots.Has)))
        {
            return null;
        }

        var isNumbered = region.Region.IsNumbered;
        double TimeOf(int row) => isNumbered ? curve.Times![row] : curve.DateOf(row, model).DayNumber - curve.Start.DayNumber;

        var lastTime = region.SeriesFits(report.Job).Max(series => series.Values[^1].Time);
        var last = Enumerable.Range(0, curve.Values.Count).MinBy(row => Math.Abs(TimeOf(row) - lastTime));
        var when = isNumbered ? $"at {model.OneTimeUnit()} {Words.Number(TimeOf(last))}" : $"on {Words.Date(curve.DateOf(last, model))}";
        var band = curve is { Low: { } low, High: { } high }
            ? $", with a {report.BandLevel(region)} band of {Words.Fixed(low[last], 2)} to {Words.Fixed(high[last], 2)}"
            : "";
        return new(Markup.Of($"{Markup.Code(curve.Output)} ends at {Words.Fixed(curve.Values[last], 2)}"), $" {when}{band}.");
    }
}
