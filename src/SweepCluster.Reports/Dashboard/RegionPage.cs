namespace SweepCluster.Reports.Dashboard;

/// <summary>The section of the chosen region.</summary>
/// <param name="Figures">Those that the section shows.</param>
internal sealed record RegionPage(Markup Section, FigureSet Figures)
{
    /// <param name="write">Writes the section around the figures.</param>
    public static RegionPage Of(FigureSet figures, Func<FigureSet, Markup> write) => new(write(figures.AsImages()), figures);
}
