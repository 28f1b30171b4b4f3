using OxyPlot;
using SweepCluster.Engine.Losses;

namespace SweepCluster.Reports.Figures;

/// <summary>Each observed series of a region beside its curve, and its residuals.</summary>
internal sealed class SeriesFigures(Report report, RegionResult region)
{
    /// <summary>How many of a region's series are drawn.</summary>
    public const int Most = 60;

    private readonly IReadOnlyList<SeriesFit> all = region.SeriesFits(report.Job);
    private readonly TimeAxis axis = new(report.Job.Model, region.Region);

    private bool IsOnlySeries => report.Job.Series.Count <= 1;

    /// <summary>Beside other series, one of a single observation has its residual in the caption of its fit.</summary>
    /// <remarks>A random model's paths follow the data, so its residuals would show nothing.</remarks>
    /// <param name="isShown">Whether another figure shows the fit of a series.</param>
    public IEnumerable<Figure> All(Func<SeriesFit, bool> isShown) => all.Take(Most).Where(series => !isShown(series)).Select(Fit)
        .Concat(all.Take(report.Job.IsRandom ? 0 : Most).Where(series => IsOnlySeries || series.Values.Count > 1).Select(Residuals));

    private Figure Fit(SeriesFit series)
    {
        var curve = UpToLastValue(series);
        var points = new SeriesPoints(series, CurveOf(series), axis);

        // Series that measure one output have different errors, so each shows the band at its own observations.
        var hasSmoothBand = curve.CountHigh is not null && all.Count(other => other.Output == series.Output) == 1;
        double[] bands = hasSmoothBand ? curve.Edges(ofCounts: true) : [.. curve.Edges(), .. points.CountLow, .. points.CountHigh];
        var chart = new Chart(
            axis.Between(curve.Times[0], curve.Times[^1]), report.Job.Model.BandedScale(series.Output, curve.Values, bands, points));
        if (hasSmoothBand)
        {
            curve.DrawCountBand(chart, Palette.Blue, "Band for new data");
        }
        else if (points.HaveCountBand)
        {
            points.DrawCountBand(chart, "Band for new data");
        }

        curve.DrawBand(chart, Palette.Blue, "For the curve");
        chart.Line(curve.Times, curve.Values, Palette.Pens[0], Words.Capital(report.CurveName));
        chart.Dots(points.Times, points.Values, Palette.Ink, points.DotRadius, "Observed");

        var level = report.BandLevel(region);
        var meaning = (curve.High is not null, hasSmoothBand || points.HaveCountBand) switch
        {
            (true, true) when report.Job.IsRandom =>
                $" Given all the data, the true path lies in the darker band and a new observation in the paler, each at {level}.",
            (true, true) =>
                $" If the model is right, the true curve lies in the darker band and a new observation in the paler, each at {level}.",
            (true, false) => $" If the model is right, the true curve lies in the band, at {level}.",
            (false, true) => $" The band, at {level}, takes the curve as exact.",
            _ => "",
        };
        var title = IsOnlySeries ? Label.Plain($"Data and {report.CurveName}") : "Fit to " + Label.Symbol(series.Name);
        var caption = Markup.Text(Closeness(series) + meaning + chart.Y.UnitNote());
        return Figure.Of(NameOf("fit", series), title, region.Region.Name, chart, caption);
    }

    private string Closeness(SeriesFit series)
    {
        var loss = Loss.Of(series.Kind);
        if (series.Values is [var only])
        {
            var trials = only.Trials is { } count ? $" of {Words.Number(count)}" : "";
            return $"One observation, under {loss.Description}: {Words.Number(only.Observed)}{trials}, "
                + $"where the {report.CurveName} has {Words.Rounded(only.Estimated, 4)}.";
        }

        var observations = Words.Counted(series.Values.Count, "observation");
        var where = report.ValueName == report.Regions.PointName() ? "" : $" at the {report.Regions.PointName()}";
        return loss switch
        {
            _ when double.IsNaN(series.Loss) => $"{observations}, under {loss.Description}.",
            _ when report.Job.IsBayesian =>
                $"{observations}, under {loss.Description}; their median negative log-likelihood is {Words.Fixed(series.Loss, 2)}.",
            { IsLikelihood: true } =>
                $"{observations}, under {loss.Description}; their negative log-likelihood{where} is {Words.Fixed(series.Loss, 2)}.",
            _ => $"{observations}, with an RMS error{where} of {Words.Rounded(series.Loss, 5)}.",
        };
    }

    private Figure Residuals(SeriesFit series)
    {
        var curve = UpToLastValue(series);
        var times = new SeriesPoints(series, CurveOf(series), axis).Times;
        var isScaled = series.Values.Any(value => double.IsFinite(value.Residual));
        double[] residuals = [.. series.Values.Select(value => isScaled ? value.Residual : value.Observed - value.Estimated)];
        var y = isScaled
            ? Scale.Round([.. residuals, -2, 2]) with { Title = "Standard deviations" }
            : Scale.FromZero(residuals) with { Title = "Observed − fitted" };
        var chart = new Chart(axis.Between(curve.Times[0], curve.Times[^1]), y);

        var middles = Array.ConvertAll(times, chart.X.Position);
        var half = HalfWidth(middles);
        Draw(i => series.Values[i].IsJudged && residuals[i] > 0, Palette.Vermilion, "Above the curve");
        Draw(i => series.Values[i].IsJudged && residuals[i] <= 0, Palette.Blue, "Below it");
        Draw(i => !series.Values[i].IsJudged, Palette.Grey, "Not judged");
        chart.HorizontalLine(0, new(Palette.Muted, Width: 0.8));
        var title = IsOnlySeries ? Label.Plain("Residuals") : "Residuals of " + Label.Symbol(series.Name);
        return Figure.Of(NameOf("residuals", series), title, region.Region.Name, chart, Markup.Text(ResidualPattern.Describe(series)));

        void Draw(Func<int, bool> isOfKind, OxyColor colour, string label)
        {
            var bars = Enumerable.Range(0, times.Length).Where(i => isOfKind(i) && double.IsFinite(residuals[i]))
                .Select(i => new Box(middles[i] - half, middles[i] + half, y.Position(0), y.Position(residuals[i])))
                .ToList();
            chart.Boxes(bars, colour, bars.Count > 0 ? label : (Label?)null);
        }
    }

    /// <summary>Bars nearly fill the shorter gaps between times, but are never too thin to see nor wider than a finger.</summary>
    private static double HalfWidth(double[] middles)
    {
        var gaps = middles.Zip(middles.Skip(1), (before, next) => next - before).Where(gap => gap > 0).Order().ToList();
        return Math.Clamp(gaps.Count > 0 ? 0.38 * gaps[gaps.Count / 4] : 1, 0.001, 0.014);
    }

    private Curve CurveOf(SeriesFit series) => region.Curves.First(curve => curve.Output == series.Output);

    private CurvePart UpToLastValue(SeriesFit series) => new(CurveOf(series), axis, to: TimeAxis.Of(series.Values[^1]));

    private string NameOf(string kind, SeriesFit series) => IsOnlySeries ? kind : Figure.Named(kind, series.Name);
}
