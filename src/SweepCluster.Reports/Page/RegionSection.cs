using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Page;

internal static class RegionSection
{
    /// <param name="first">What stands before all else.</param>
    public static Markup For(Report report, RegionResult region, FigureSet set, int index, Markup? first = null)
    {
        var job = report.Job;
        return Html.Section(
            set,
            index,
            first ?? Markup.Empty,
            Markup.Of($"<p class=\"about\">{About(job, region)}</p>"),
            Html.Warnings(region.WarningsToShow(job)),
            Html.Figures(set.About(Topic.Fit)),
            Html.About(Topic.Parameters, set, Estimates(report, region)),
            OfMethods(onGrid: false),
            Html.Titled("Antibody surveys", Surveys(region)),
            Html.Titled("Scenarios", Scenarios(job, region)),
            DifferencesPart.Of(report, region, set),
            Html.About(Topic.OtherCurves, set),
            OfMethods(onGrid: true));

        Markup OfMethods(bool onGrid) => Markup.Join(
            report.Methods.Where(method => method.IsOnGrid == onGrid).Select(method => method.Section(report, region, set)), "\n");
    }

    private static string About(Job job, RegionResult region)
    {
        var series = region.SeriesFits(job);
        var first = series.Select(one => one.Values[0]).MinBy(TimeAxis.Of)!;
        var last = series.Select(one => one.Values[^1]).MaxBy(TimeAxis.Of)!;
        var several = series.Count > 1 ? $" in {Words.Number(series.Count)} series" : "";
        var drawn = series.Count > SeriesFigures.Most ? $" The first {Words.Number(SeriesFigures.Most)} series are drawn." : "";
        var aic = region.Estimated().Aic is { } value ? $" AIC is {Words.Fixed(value, 2)}." : "";
        return $"{Words.Counted(region.Observations(), "observation")}{several}, from {When(first)} to {When(last)}.{aic}{drawn}";

        string When(FittedValue value) =>
            value.Date is { } date ? Words.Date(date) : $"{job.Model.OneTimeUnit()} {Words.Number(value.Time)}";
    }

    /// <summary>A table of what was fitted or follows from it, and a note of the other parameters.</summary>
    private static Markup Estimates(Report report, RegionResult region)
    {
        var estimate = region.Estimated();
        var varying = region.FittedNames(report.Job)
            .Concat(report.Intervals(region, onGrid: false).SelectMany(set => set.Intervals).Select(interval => interval.Parameter))
            .Concat(region.NearBest.Ranges.Select(range => range.Parameter))
            .ToHashSet();
        Markup TableOf(IEnumerable<AxisValue> values) => Html.Intervals(
            Words.Capital(report.Regions.PointName()),
            values,
            report.Intervals(region, onGrid: false),
            name => Html.Parameter(report.Job.Model, name),
            Words.Fitted,
            Words.FittedRange);
        var rows = estimate.Parameters.Where(value => varying.Contains(value.Parameter));
        var table = Html.WithKnotsFolded(report.Knots, rows, value => value.Parameter, TableOf);

        // Only its interval shows that a parameter follows from the fitted ones.
        var kind = region.Estimate is { Intervals.Count: > 0 } || varying.Count == 0 || report.Job.IsBayesian
            ? "Fixed"
            : "Fixed, or derived from these";
        var others = estimate.Parameters.Where(value => !varying.Contains(value.Parameter)).ToList();
        var shared = report.Knots.Folded(estimate.Shared);
        Markup[] sentences =
        [
            shared.Count > 0 ? Markup.Of($"Shared with the other regions: {Markup.Names(shared)}.") : Markup.Empty,
            others.Count > 0 ? Markup.Of($"{kind}: {Html.Values(others)}.") : Markup.Empty,
            region.Region.IsNumbered ? Markup.Empty : Markup.Text($"Day 0 is {Words.Date(region.Region.Start)}."),
        ];
        return Markup.Join([table, Html.Note(Markup.Join(sentences, " "))], "\n");
    }

    private static Markup Surveys(RegionResult region) => Html.Table(
        "words",
        ["Date", "Found", "Fitted", "Verdict", "Source"],
        region.Surveys.Select(comparison => new[]
        {
            Markup.Text(Words.Date(comparison.Survey.Date)),
            Markup.Text(
                $"{Words.Percent(comparison.Survey.Share)} ({Words.Percent(comparison.Survey.Low)} to "
                + $"{Words.Percent(comparison.Survey.High)})"),
            Markup.Text(Words.Percent(comparison.Fitted)),
            comparison.Agrees ? Markup.Text("agrees") : Markup.Of($"<mark>disagrees</mark>"),
            Markup.Text(comparison.Survey.Source),
        }));

    private static Markup Scenarios(Job job, RegionResult region) => Html.Table(
        "words",
        ["Scenario", "From", "Until", "Changes"],
        region.Projections.Select(projected => new[]
        {
            Markup.Text(projected.Projection.Name),
            projected.Projection.IsFromStart
                ? Markup.Text("the very start")
                : DateOrTime(job, projected.Projection.From, projected.Projection.FromTime),
            DateOrTime(job, projected.Projection.Until, LastTime(projected)),
            projected.Changes.Count > 0 ? Html.Values(projected.Changes) : Markup.Text("none"),
        }));

    /// <summary>A run goes on to the first row at or after its <c>until</c>. Null for a dated region.</summary>
    private static double? LastTime(ProjectedCurves projected) =>
        projected.Projection.UntilTime is { } until ? projected.Curves[0].Times?[^1] ?? until : null;

    private static Markup DateOrTime(Job job, DateOnly date, double? time) =>
        Markup.Text(time is { } number ? $"{job.Model.OneTimeUnit()} {Words.Number(number)}" : Words.Date(date));
}
