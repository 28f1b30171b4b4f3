namespace SweepCluster.Reports.Figures;

/// <summary>A region's outputs that are arrays, each as small multiples with the observations of its elements.</summary>
internal sealed class ArrayFigures(Report report, RegionResult region)
{
    private const int MostArrays = 8;

    private readonly TimeAxis axis = new(report.Job.Model, region.Region);
    private readonly ILookup<string, SeriesFit> observed = region.SeriesFits(report.Job).ToLookup(series => series.Output);
    private readonly List<Curve[]> arrays = ArraysOf(report.Job.Model, region);

    public IEnumerable<Figure> All() => arrays.Select(Draw);

    /// <summary>Whether a series is seen here beside others of its array, and so needs no figure of its own.</summary>
    public bool Shows(SeriesFit series) => observed[series.Output].Count() == 1 && arrays.Exists(curves =>
        IsFitted(curves) && curves.Take(SmallMultiples.MostPanels).Any(curve => curve.Output == series.Output));

    private static List<Curve[]> ArraysOf(ModelDefinition model, RegionResult region)
    {
        var curves = region.Curves.DistinctBy(curve => curve.Output).ToDictionary(curve => curve.Output);
        var inOrder = model.Outputs.Select(output => output.Name).Concat(model.States.Select(state => state.Name))
            .Where(name => SmallMultiples.IsElement(name) && curves.ContainsKey(name));
        return [.. inOrder.ByArray(name => name).Select(array => array.Select(name => curves[name]).ToArray()).Take(MostArrays)];
    }

    private bool IsFitted(Curve[] curves) => curves.Count(curve => observed.Contains(curve.Output)) > 1;

    private Figure Draw(Curve[] curves)
    {
        var shown = curves[..Math.Min(curves.Length, SmallMultiples.MostPanels)];
        var parts = Array.ConvertAll(shown, curve => new CurvePart(curve, axis));
        var points = Array.ConvertAll(
            shown, curve => observed[curve.Output].Select(series => new SeriesPoints(series, curve, axis)).ToList());
        var y = report.Job.Model.BandedScale(
            curves[0].Output,
            [.. parts.SelectMany(part => part.Values)],
            [.. parts.SelectMany(part => part.Edges(ofCounts: true))],
            [.. points.SelectMany(series => series)]);
        void Panel(Chart chart, int i)
        {
            parts[i].DrawCountBand(chart, Palette.Blue, "New data");
            parts[i].DrawBand(chart, Palette.Blue, "For the curve");
            chart.Line(parts[i].Times, parts[i].Values, Palette.Pens[0], Words.Capital(report.CurveName));
            foreach (var (number, series) in points[i].Index())
            {
                chart.Dots(series.Times, series.Values, Palette.Ink, series.DotRadius * 0.6, number == 0 ? "Observed" : (Label?)null);
            }
        }

        var bands = parts[0].High is null ? "" : $" The bands are at {report.BandLevel(region)}.";
        var x = axis.Between(parts.Min(part => part.Times[0]), parts.Max(part => part.Times[^1]));
        string[] names = [.. curves.Select(curve => curve.Output)];
        var (kind, topic) = IsFitted(curves) ? ("fit", Topic.Fit) : ("curve", Topic.OtherCurves);
        var caption = Markup.Text(bands + y.UnitNote());
        return SmallMultiples.Of(kind, report.Job.Model, region.Region.Name, names, x, y, Panel, caption) with { Topic = topic };
    }
}
