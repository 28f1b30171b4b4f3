namespace SweepCluster.Reports.Figures;

/// <summary>Figures that set all regions side by side.</summary>
internal static class OverviewFigures
{
    private const int MostRows = 60;

    public static IEnumerable<Figure> For(Report report)
    {
        var fitted = report.Regions
            .SelectMany(region => report.Parameters(region).Where(one => one.Finding is not null).Select(one => new RegionRow(region, one)))
            .ToLookup(row => row.Parameter.Name);
        foreach (var name in report.Result.OwnNames())
        {
            if (fitted[name].ToList() is { Count: > 1 } rows)
            {
                yield return rows.Count <= MostRows ? Rows(report, name, rows) : Spread(report, name, rows);
            }
        }
    }

    /// <summary>Of a chart with a named row for each of some things.</summary>
    public static double Height(int rows) => Math.Max(60, rows * (rows > 12 ? 16 : 22));

    private static Figure Rows(Report report, string name, List<RegionRow> rows)
    {
        var names = rows.Select((row, i) => new Tick(-i, Label.Plain(row.Region.Region.Name).Within(110, SvgCanvas.TextSize)));
        var ends = rows.SelectMany(row => new[] { row.Allowed.Low, row.Parameter.Value, row.Allowed.High });
        var chart = new Chart(AxisScale(report, name, rows, ends, margin: 0.03), new(0.4 - rows.Count, 0.5, [.. names]));
        var narrowed = new Pen(Palette.Sky, Width: 6);
        var open = new Pen(Palette.Orange, Width: 6);
        for (var i = 0; i < rows.Count; i++)
        {
            chart.Line([rows[i].Allowed.Low, rows[i].Allowed.High], [-i, -i], rows[i].Parameter.IsOpen ? open : narrowed);
        }

        var valueName = report.ValueName;
        double[] heights = [.. rows.Select((_, i) => (double)-i)];
        chart.Dots([.. rows.Select(row => row.Parameter.Value)], heights, Palette.Ink, 4.2, Words.Capital(valueName), ringed: true);
        chart.Legend.Line(rows.Exists(row => !row.Parameter.IsOpen) ? report.IntervalName : (Label?)null, narrowed);
        var leftOpen = report.Job.IsBayesian ? "Hardly moved" : "Left open";
        chart.Legend.Line(rows.Exists(row => row.Parameter.IsOpen) ? leftOpen : (Label?)null, open);
        var basis = ReportedParameter.Basis(rows.Select(row => row.Region));
        var prior = report.Job.Estimate.FirstOrDefault(one => one.Parameter == name)?.Prior;
        var pooled = prior is not null && report.Result.SharedNames().Count > 0
            ? Markup.Of($" The regions are fitted together, each under the prior {Markup.Code(prior)}.")
            : Markup.Empty;
        return new(
            Figure.Named("regions", name),
            FigureLayout.Draw(Label.Symbol(name) + " by region", "", chart, Height(rows.Count)),
            Markup.Of($"The {valueName} of {Markup.Code(name)}, with its {basis}.{pooled}{chart.X.SpacingNote(name)}"));
    }

    private static Figure Spread(Report report, string name, List<RegionRow> rows)
    {
        double[] values = [.. rows.Select(row => row.Parameter.Value)];
        var x = AxisScale(report, name, rows, values, margin: 0);
        var histogram = new Histogram(x, values, 30);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of regions" });
        var valueName = report.ValueName;
        chart.Boxes(histogram.Bars(chart.Y), Palette.Blue, Words.Capital(valueName));
        return Figure.Of(Figure.Named("regions", name), Label.Symbol(name) + " across regions", "", chart, Markup.Of(
            $"The {valueName}s of {Markup.Code(name)} in {rows.Count} regions.{x.SpacingNote(name)}"));
    }

    private static Scale AxisScale(Report report, string name, List<RegionRow> rows, IEnumerable<double> values, double margin)
    {
        var shown = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var spacing = report.Job.SpacingOf(name, shown, rows.Max(row => row.Parameter.Value));
        return Scale.Tight(shown, spacing, margin, ticks: 5).Of(report.Job.Model, name);
    }

    private sealed record RegionRow(RegionResult Region, ReportedParameter Parameter)
    {
        public Interval Allowed => Parameter.Allowed!;
    }
}
