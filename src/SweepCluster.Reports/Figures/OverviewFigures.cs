using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>Figures that set all regions, or all runs, side by side.</summary>
internal static class OverviewFigures
{
    private const int MostRows = 30;
    private const int MostRegionRows = 60;

    public static IEnumerable<Figure> For(SweepResult result)
    {
        foreach (var name in result.OwnNames())
        {
            var rows = result.Regions.Where(region => region.Finding(name) is not null).Select(region => RowOf(region, name)).ToList();
            if (rows.Count > 1)
            {
                yield return rows.Count <= MostRegionRows ? Rows(result, name, rows) : Spread(result, name, rows);
            }
        }
    }

    public static IEnumerable<Figure> For(ModelDefinition model, IReadOnlyList<Run> runs) =>
        RunSummary.Of(model).Where(summary => runs.Count is > 2 and <= MostRows && summary.Varies(runs))
            .Select(summary => Bars(summary, runs));

    private static Figure Bars(RunSummary summary, IReadOnlyList<Run> runs)
    {
        var names = runs.Select((run, i) => new Tick(-i, run.Legend(withScenario: true).Within(190, SvgCanvas.TextSize)));
        var x = Scale.Tight(runs.Select(summary.Value).Append(0), ticks: 4, percent: summary.IsShare) with { Title = summary.Title };
        var chart = new Chart(x, new(0.4 - runs.Count, 0.5, [.. names]));
        var scenarios = runs.Select(run => run.Scenario).Distinct().ToList();
        foreach (var (i, run) in runs.Index().Where(row => double.IsFinite(summary.Value(row.Item))))
        {
            Box bar = new(x.Position(0), x.Position(summary.Value(run)), chart.Y.Position(-i - 0.34), chart.Y.Position(-i + 0.34));
            chart.Boxes([bar], scenarios.IndexOf(run.Scenario) % 2 == 0 ? Palette.Blue : Palette.Sky);
        }

        return new(
            $"runs-{summary.Key}",
            FigureLayout.Draw(summary.Title, "", chart, Height(runs.Count)),
            Markup.Of($"{summary.Meaning}, in each run."));
    }

    private static double Height(int rows) => Math.Max(60, rows * (rows > 12 ? 16 : 22));

    private static RegionRow RowOf(RegionResult region, string name)
    {
        var value = ReportedParameter.MedianOf(region, name) ?? region.Estimated().Parameters.ValueOf(name);
        var finding = region.Finding(name)!;
        return new(region, new(name, value, finding.Allowed, finding));
    }

    private static Figure Rows(SweepResult result, string name, List<RegionRow> rows)
    {
        var names = rows.Select((row, i) => new Tick(-i, Label.Plain(row.Region.Region.Name).Within(110, SvgCanvas.TextSize)));
        var ends = rows.SelectMany(row => new[] { row.Parameter.Allowed.Low, row.Parameter.Value, row.Parameter.Allowed.High });
        var chart = new Chart(AxisScale(result, name, rows, ends, margin: 0.03), new(0.4 - rows.Count, 0.5, [.. names]));
        var narrowed = new Pen(Palette.Sky, Width: 6);
        var open = new Pen(Palette.Orange, Width: 6);
        for (var i = 0; i < rows.Count; i++)
        {
            var parameter = rows[i].Parameter;
            chart.Line([parameter.Allowed.Low, parameter.Allowed.High], [-i, -i], parameter.IsOpen ? open : narrowed);
        }

        var valueName = ReportedParameter.ValueName(result);
        double[] heights = [.. rows.Select((_, i) => (double)-i)];
        chart.Dots([.. rows.Select(row => row.Parameter.Value)], heights, Palette.Ink, 4.2, Words.Capital(valueName), ringed: true);
        chart.Legend.Line(rows.Exists(row => !row.Parameter.IsOpen) ? "Allowed" : (Label?)null, narrowed);
        chart.Legend.Line(rows.Exists(row => row.Parameter.IsOpen) ? "Left open" : (Label?)null, open);
        var basis = ReportedParameter.Basis(rows.Select(row => row.Region));
        return new(
            Figure.Named("regions", name),
            FigureLayout.Draw(Label.Symbol(name) + " by region", "", chart, Height(rows.Count)),
            Markup.Of($"The {valueName} of {Markup.Code(name)}, with its {basis}.{chart.X.SpacingNote(name)}"));
    }

    private static Figure Spread(SweepResult result, string name, List<RegionRow> rows)
    {
        double[] values = [.. rows.Select(row => row.Parameter.Value)];
        var x = AxisScale(result, name, rows, values, margin: 0);
        var histogram = new Histogram(x, values, 30);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of regions" });
        var valueName = ReportedParameter.ValueName(result);
        chart.Boxes(histogram.Bars(chart.Y), Palette.Blue, Words.Capital(valueName));
        return Figure.Of(Figure.Named("regions", name), Label.Symbol(name) + " across regions", "", chart, Markup.Of(
            $"The {valueName}s of {Markup.Code(name)} in {rows.Count} regions.{x.SpacingNote(name)}"));
    }

    private static Scale AxisScale(SweepResult result, string name, List<RegionRow> rows, IEnumerable<double> values, double margin)
    {
        var shown = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var spacing = result.Job.SpacingOf(name, shown, rows.Max(row => row.Parameter.Value));
        return Scale.Tight(shown, spacing, margin, ticks: 5).Of(result.Job.Model, name);
    }

    private sealed record RegionRow(RegionResult Region, ReportedParameter Parameter);
}
