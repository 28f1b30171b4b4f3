namespace SweepCluster.Reports.Content;

/// <summary>Figures that are yet to be drawn.</summary>
/// <param name="Subject">The name of a region or scenario. Null for figures that belong in the overview.</param>
internal sealed record FigurePlan(string? Subject, Func<IEnumerable<Figure>> Draw);

/// <summary>The figures of one region or scenario, or of them all together.</summary>
/// <param name="Slug">What its files' names begin with. Empty for the overview.</param>
internal sealed record FigureSet(string Subject, string Slug, IReadOnlyList<Figure> Figures)
{
    public List<Figure> About(Topic topic) => [.. Figures.Where(figure => figure.Topic == topic)];
}

/// <summary>Every figure of a result.</summary>
/// <param name="Parts">A set for each of the first regions or scenarios, in their order.</param>
internal sealed record Gallery(FigureSet Overview, IReadOnlyList<FigureSet> Parts)
{
    public IEnumerable<Figure> Figures => Parts.Prepend(Overview).SelectMany(set => set.Figures);

    /// <summary>The figures that set the fits of all regions side by side.</summary>
    public IEnumerable<Figure> FitOverview => Overview.Figures.Where(figure => figure.Topic != Topic.Forecast);
}
