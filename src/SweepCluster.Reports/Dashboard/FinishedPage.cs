using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Dashboard;

/// <summary>The report's own summary and sections. It has no number and no finding of its own, so the two cannot disagree.</summary>
internal sealed class FinishedPage : IResultPage
{
    private readonly Report report;
    private readonly FitSummary summary;
    private readonly Markup belowTable;
    private readonly Dictionary<string, int> indices;

    public FinishedPage(Report report, Gallery gallery)
    {
        this.report = report;
        Gallery = gallery;
        summary = new(report);
        belowTable = Markup.Join([summary.OwnParameters(), summary.Note()]);
        indices = report.Regions.Index().ToDictionary(region => region.Item.Region.Name, region => region.Index);
        var doubts = report.Doubts.Select(doubt => doubt.Kind).Append(WarningKind.IntegrationStep).ToList();
        var fitted = report.Regions.Select(
            region => new ListedRegion(region.Region.Name, Standing.Fitted) { IsInDoubt = doubts.Exists(region.Warns) });
        Regions = [.. fitted, .. report.Result.Skipped.Select(ListedRegion.Of)];

        var images = gallery.AsImages();
        var isFit = report.Result.IsFit();
        var overview = isFit && images.FitOverview.Any()
            ? Markup.Of($"<section><h2>All regions</h2>{Html.Figures(images.FitOverview)}</section>")
            : Markup.Empty;

        // A region's forecast is drawn when that region is chosen.
        var leading = report.LeadingSections(images with { Parts = [] });
        Opening = isFit ? Markup.Join([leading, summary.Opening(), summary.Shared()]) : Markup.Empty;
        Closing = Markup.Join([overview, .. report.Sections(images)]);
    }

    public Gallery Gallery { get; }

    public Markup Opening { get; }

    public IReadOnlyList<ListedRegion> Regions { get; }

    public Markup Closing { get; }

    public Markup Table(IEnumerable<string> names, Func<string, Markup> link) =>
        Markup.Join([summary.Table(names.Select(name => summary.Rows(report.Regions[indices[name]], link(name)))), belowTable]);

    /// <summary>The section of any region with a fit, even one that the report draws no figures of.</summary>
    public RegionPage Region(string name)
    {
        var index = indices[name];
        var region = report.Regions[index];
        var figures = index < report.Job.Report.Figures ? Gallery.Parts[index] : report.DrawFigures(region);
        return RegionPage.Of(figures, set => RegionSection.For(report, region, set, index: 0, Html.Figures(set.About(Topic.Forecast))));
    }
}
