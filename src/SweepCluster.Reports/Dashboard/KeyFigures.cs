using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Dashboard;

/// <summary>The few of a result's figures that a dashboard shows.</summary>
internal static class KeyFigures
{
    private const int OfSimulation = 6;

    /// <summary>Any region's fit and profiles, whether or not the report draws them, or the first figures of a simulation.</summary>
    public static IReadOnlyList<Figure> Of(SweepResult result, string? region)
    {
        if (!result.IsFit())
        {
            return [.. result.ToReport().DrawFigures().Figures.Take(OfSimulation)];
        }

        var alone = result with
        {
            Job = result.Job with { Report = result.Job.Report with { Figures = 1 } },
            Regions = [.. result.Regions.Where(each => each.Region.Name == region)],
        };
        return alone.Regions.Count == 0 ? [] : [.. alone.ToReport().DrawFigures().Parts.SelectMany(FitAndProfiles)];
    }

    private static IEnumerable<Figure> FitAndProfiles(FigureSet set) => set.Figures
        .Select(figure => figure with { Name = figure.Name[(set.Slug.Length + 1)..] })
        .Where(figure => figure.Name.Split('-')[0] is "fit" or "profile");
}
