using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>One figure for each swept parameter, across the regions.</summary>
internal static class OverviewFigures
{
    private const int MostRows = 30;

    public static IEnumerable<Figure> For(SweepResult result) =>
        from name in result.AxisNames()
        let regions = result.Regions.Where(region => region.Finding(name) is not null).ToList()
        where regions.Count > 1
        select regions.Count <= MostRows ? Rows(result, name, regions) : Spread(result, name, regions);

    private static Figure Rows(SweepResult result, string name, List<RegionResult> regions)
    {
        var names = regions.Select((region, i) => new Tick(-i, Label.Plain(region.Region.Name).Within(110, SvgCanvas.TextSize)));
        var chart = new Chart(AxisScale(result, name, regions, margin: 0.03), new(0.4 - regions.Count, 0.5, [.. names]));
        var (narrowed, open) = (new Pen(Palette.Sky, Width: 6), new Pen(Palette.Orange, Width: 6));
        foreach (var (i, region) in regions.Index())
        {
            var finding = region.Finding(name)!;
            chart.Line([finding.Allowed.Low, finding.Allowed.High], [-i, -i], finding.IsOpen ? open : narrowed);
        }

        chart.Dots([.. regions.Select(region => region.BestValue(name))], [.. regions.Select((_, i) => (double)-i)], Palette.Ink, 4.2, "Best", ringed: true);
        foreach (var isOpen in regions.Select(region => region.Finding(name)!.IsOpen).Distinct().Order())
        {
            chart.Legend.Line(isOpen ? "Allowed: most of the axis" : "Allowed", isOpen ? open : narrowed);
        }

        var bases = Words.List([.. regions.Select(region => region.Finding(name)!.Basis).Distinct()]);
        return new(
            Figure.Named("regions", name),
            Sheet.Draw(Label.Symbol(name) + " by region", "", chart, Math.Max(60, regions.Count * (regions.Count > 12 ? 16 : 22))),
            Markup.Of($"The best value of {Markup.Code(name)} and what the data allow ({bases}).{chart.X.Remark(name)}"));
    }

    private static Figure Spread(SweepResult result, string name, List<RegionResult> regions)
    {
        var x = AxisScale(result, name, regions, margin: 0);
        var histogram = new Histogram(x, [.. regions.Select(region => region.BestValue(name))], 30);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of regions" });
        chart.Boxes(histogram.Bars(chart.Y), Palette.Blue, "Best value");
        return Figure.Of(Figure.Named("regions", name), Label.Symbol(name) + " across regions", "", chart, Markup.Of(
            $"The best values of {Markup.Code(name)} in {regions.Count} regions.{x.Remark(name)}"));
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
