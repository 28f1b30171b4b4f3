namespace SweepCluster.Reports.Figures;

/// <summary>Each curve of knots, with their intervals as a band. It stands for a profile or a posterior of each.</summary>
/// <param name="subject">The region's name, or words for all the regions that share the knots.</param>
internal sealed class KnotFigures(Report report, RegionResult region, string subject)
{
    private const int Most = 24;

    public static IEnumerable<Figure> OfShared(Report report) => report.Result.SharedNames() is [_, ..] shared
        ? new KnotFigures(report, report.Regions[0], "All regions").Of(shared.Contains)
        : [];

    public static IEnumerable<Figure> OfOwn(Report report, RegionResult region) =>
        new KnotFigures(report, region, region.Region.Name).Of(name => !report.Result.SharedNames().Contains(name));

    private IEnumerable<Figure> Of(Func<string, bool> isDrawn) => report.Parameters(region)
        .Where(parameter => parameter.Knots is [var first, ..] && isDrawn(first.Name))
        .Take(Most)
        .Select(Draw);

    private Figure Draw(ReportedParameter parameter)
    {
        var (name, knots) = (parameter.Name, parameter.Knots);
        var curve = report.Knots.CurveOf(knots[0].Name)!;
        var (x, places) = Across(curve);

        // A knot that is fixed has a value and no interval.
        var reported = knots.ToDictionary(knot => knot.Name);
        var all = curve.Knots.Select(knot => reported.GetValueOrDefault(knot) ?? Fixed(knot)).ToList();
        var values = all.ConvertAll(knot => knot.Value);
        var lows = all.ConvertAll(knot => knot.Allowed?.Low ?? knot.Value);
        var highs = all.ConvertAll(knot => knot.Allowed?.High ?? knot.Value);
        var y = Scale.Round(values.Concat(lows).Concat(highs).Where(double.IsFinite).DefaultIfEmpty()) with { Title = Label.Symbol(name) };
        var chart = new Chart(x, y);
        var hasIntervals = knots.Any(knot => knot.Allowed is not null);
        if (hasIntervals)
        {
            chart.Band(places, lows, highs, Palette.Tint(Palette.Sky), $"{report.BandLevel(region)} intervals");
        }

        chart.Line(places, values, Palette.Pens[0], Words.Capital(report.ValueName));
        chart.Dots(places, values, Palette.Blue, all.Count > 60 ? 1.2 : 2.2);
        if (Enumerable.Range(0, all.Count).Where(i => all[i].IsOpen).ToList() is [_, ..] open)
        {
            var label = report.Job.IsBayesian ? "Hardly moved" : "Left open";
            chart.Dots(open.ConvertAll(i => places[i]), open.ConvertAll(i => values[i]), Palette.Orange, 3.4, label, ringed: true);
        }

        var about = report.Job.Model.About(knots[0].Name) is { Length: > 0 } text ? $" ({text})" : "";
        var band = hasIntervals ? " The band joins the knots' own intervals." : "";
        return Figure.Of(Figure.Named("knots", name), "Knots of " + Label.Symbol(name), subject, chart, Markup.Of(
            $"The {report.ValueName} of {Markup.Code(name)}{about} at each of its {all.Count} knots.{band}"));
    }

    /// <summary>The knots lie at their times if those are known, and otherwise at their numbers.</summary>
    private (Scale Scale, List<double> Places) Across(KnotCurve curve)
    {
        var axis = new TimeAxis(report.Job.Model, region.Region);
        var times = report.Knots.TimesOf(curve, region.Estimated().Parameters)?.Select(axis.Of).ToList();
        if (times is not null && times.TrueForAll(axis.CanShow))
        {
            return (axis.Between(times[0], times[^1]), times);
        }

        List<double> numbers = [.. curve.Knots.Select((_, i) => i + 1.0)];
        return (Scale.Tight(numbers, margin: 0.015) with { Title = Label.Symbol(curve.Index) }, numbers);
    }

    private ReportedParameter Fixed(string knot) => new(knot, region.Estimated().Parameters.ValueOf(knot), null, null);
}
