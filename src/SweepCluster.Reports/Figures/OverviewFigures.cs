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

    public static IEnumerable<Figure> For(SweepResult result) =>
        from name in result.AxisNames()
        let regions = result.Regions.Where(region => region.Finding(name) is not null).ToList()
        where regions.Count > 1
        select regions.Count <= MostRows ? Rows(result, name, regions) : Spread(result, name, regions);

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
            $"runs-{summary.Key}", FigureLayout.Draw(summary.Title, "", chart, Height(runs.Count)), Markup.Of($"{summary.Meaning}, in each run."));
    }

    private static double Height(int rows) => Math.Max(60, rows * (rows > 12 ? 16 : 22));

    private static Figure Rows(SweepResult result, string name, List<RegionResult> regions)
    {
        var names = regions.Select((region, i) => new Tick(-i, Label.Plain(region.Region.Name).Within(110, SvgCanvas.TextSize)));
        var chart = new Chart(AxisScale(result, name, regions, margin: 0.03), new(0.4 - regions.Count, 0.5, [.. names]));
        var narrowed = new Pen(Palette.Sky, Width: 6);
        var open = new Pen(Palette.Orange, Width: 6);
        foreach (var (i, region) in regions.Index())
        {
            var finding = region.Finding(name)!;
            chart.Line([finding.Allowed.Low, finding.Allowed.High], [-i, -i], finding.IsOpen ? open : narrowed);
        }

        chart.Dots(
            [.. regions.Select(region => region.BestValue(name))],
            [.. regions.Select((_, i) => (double)-i)],
            Palette.Ink,
            4.2,
            "Best",
            ringed: true);
        foreach (var isOpen in regions.Select(region => region.Finding(name)!.IsOpen).Distinct().Order())
        {
            chart.Legend.Line(isOpen ? "Allowed: most of the axis" : "Allowed", isOpen ? open : narrowed);
        }

        var bases = Words.List([.. regions.Select(region => region.Finding(name)!.Basis).Distinct()]);
        return new(
            Figure.Named("regions", name),
            FigureLayout.Draw(Label.Symbol(name) + " by region", "", chart, Height(regions.Count)),
            Markup.Of($"The best value of {Markup.Code(name)} and what the data allow ({bases}).{chart.X.SpacingNote(name)}"));
    }

    private static Figure Spread(SweepResult result, string name, List<RegionResult> regions)
    {
        var x = AxisScale(result, name, regions, margin: 0);
        var histogram = new Histogram(x, [.. regions.Select(region => region.BestValue(name))], 30);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of regions" });
        chart.Boxes(histogram.Bars(chart.Y), Palette.Blue, "Best value");
        return Figure.Of(Figure.Named("regions", name), Label.Symbol(name) + " across regions", "", chart, Markup.Of(
            $"The best values of {Markup.Code(name)} in {regions.Count} regions.{x.SpacingNote(name)}"));
    }

    private static Scale AxisScale(SweepResult result, string name, List<RegionResult> regions, double margin)
    {
        var values = regions
            .SelectMany(region => region.Profiles.Where(profile => profile.Parameter == name).SelectMany(profile => profile.Values)
                .Concat([region.Finding(name)!.Allowed.Low, region.Finding(name)!.Allowed.High]))
            .Where(double.IsFinite)
            .Distinct()
            .ToList();
        var spacing = Scale.SpacingFor(values, regions.Max(region => region.BestValue(name)));
        return Scale.Tight(values, spacing, margin, ticks: 5).Of(result.Job.Model, name);
    }
}
