namespace SweepCluster.Reports.Figures;

internal static class Galleries
{
    /// <summary>Draws the figures that every fit has, and each method's own, and gives them names that differ.</summary>
    public static Gallery DrawFigures(this Report report)
    {
        List<FigurePlan> plans = report.Job.Report.Figures == 0 ? [] : Plan(report);
        var drawn = new List<Figure>[plans.Count];
        Threads.For(plans.Count, report.Threads, i => drawn[i] = [.. plans[i].Draw()]);

        var slugs = new FileNames();
        var files = new FileNames();
        var overview = Set("", "", drawn.Where((_, i) => plans[i].Subject is null).SelectMany(figures => figures));
        var parts = new List<FigureSet>();
        foreach (var (plan, figures) in plans.Zip(drawn))
        {
            if (plan.Subject is { } subject)
            {
                parts.Add(Set(subject, slugs.Unique(FileNames.Slug(subject, report.Result.IsFit() ? "region" : "scenario")), figures));
            }
        }

        return new(overview, parts);

        FigureSet Set(string subject, string slug, IEnumerable<Figure> figures) =>
            new(subject, slug, [.. figures.Select(figure => figure with { Name = files.Unique($"{slug}-{figure.Name}".TrimStart('-')) })]);
    }

    private static List<FigurePlan> Plan(Report report) =>
    [
        new(null, () => OverviewFigures.For(report)),
        .. report.Regions.Take(report.Job.Report.Figures).Select(region => new FigurePlan(region.Region.Name, () => Of(report, region))),
        .. report.Methods.SelectMany(method => method.Figures(report)),
    ];

    private static List<Figure> Of(Report report, RegionResult region)
    {
        var curves = new CurveFigures(report, region);
        var arrays = new ArrayFigures(report, region);
        return
        [
            .. arrays.All(),
            .. new SeriesFigures(report, region).All(arrays.Shows),
            .. Topic.OtherCurves.Of(curves.Outputs().Concat(curves.Projections())),
            .. report.MethodsInPageOrder.SelectMany(method => method.Figures(report, region)),
        ];
    }
}
