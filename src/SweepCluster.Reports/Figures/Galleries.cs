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
        var overview = Set("", "", drawn.Where((_, i) => plans[i].Subject is null).SelectMany(figures => figures), files);
        var parts = new List<FigureSet>();
        foreach (var (plan, figures) in plans.Zip(drawn))
        {
            if (plan.Subject is { } subject)
            {
                var slug = slugs.Unique(FileNames.Slug(subject, report.Result.IsFit() ? "region" : "scenario"));
                parts.Add(Set(subject, slug, figures, files));
            }
        }

        return new(overview, parts);
    }

    /// <summary>The figures of a region that the gallery leaves out.</summary>
    public static FigureSet DrawFigures(this Report report, RegionResult region)
    {
        var name = region.Region.Name;
        return Set(name, FileNames.Slug(name, "region"), Of(report, region), new());
    }

    private static FigureSet Set(string subject, string slug, IEnumerable<Figure> figures, FileNames files) =>
        new(subject, slug, [.. figures.Select(figure => figure with { Name = files.Unique($"{slug}-{figure.Name}".TrimStart('-')) })]);

    private static List<FigurePlan> Plan(Report report) =>
    [
        new(null, () => OverviewFigures.For(report)),
        new(null, () => KnotFigures.OfShared(report)),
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
            .. Topic.Parameters.Of(KnotFigures.OfOwn(report, region)),
            .. curves.Outputs(),
            .. Topic.OtherCurves.Of(curves.Projections()),
            .. new DifferenceFigures(report.Result, region.Region, $"{report.BandLevel(region)} band").Of(region.Differences),
            .. report.MethodsInPageOrder.SelectMany(method => method.Figures(report, region)),
        ];
    }
}
