using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

/// <summary>The page's first section: the headlines, and a table of every region.</summary>
internal static class FitSummary
{
    /// <summary>A long table is cut into parts, which a browser lays out only when they come into view.</summary>
    private const int RowsInPart = 100;

    public static IEnumerable<Markup> For(SweepResult result, Gallery gallery)
    {
        yield return Markup.Of($"<section id=\"summary\">\n<h2>Summary</h2>\n{Html.List("headlines", Findings.Headlines(result))}");
        var axes = result.AxisNames();
        string[] headings = ["Region", "Counts", Words.Capital(result.Job.LossName()), .. axes];
        foreach (var part in result.Regions.Index().Chunk(RowsInPart))
        {
            var rows = part.Select(row => Rows(result.Job, row.Item, headings, axes, gallery.Parts.ElementAtOrDefault(row.Index)));
            yield return Markup.Of(
                $"<div class=\"{(part[0].Index == 0 ? "scroll" : "scroll later")}\"><table class=\"numbers regions\">"
                + $"{Html.Head(headings)}\n{rows}</table></div>");
        }

        var bases = result.Regions.SelectMany(region => region.Findings).Select(finding => finding.Basis).Distinct().ToList();
        var under = bases.Count > 0
            ? $"Under each best value is what the data allow ({Words.List(bases)}); orange marks one that they leave open. "
            : "";
        var rest = gallery.Parts.Count < result.Regions.Count
            ? Markup.Of($"Figures are drawn for {gallery.Parts.Count} of the {Words.Counted(result.Regions.Count, "region")}; "
                + $"<code>figures</code> under <code>[report]</code> in the spec sets how many.")
            : Markup.Empty;
        yield return Markup.Of($"<p class=\"note\">{under}{rest}</p>");
        yield return Html.Titled("Not fitted", Html.Table(
            "words",
            ["Region", "Reason"],
            result.Skipped.Select(skipped => new[] { Markup.Text(skipped.Name), Markup.Text(skipped.Reason) })));
        yield return Markup.Of($"{Html.Figures(gallery.Overview)}\n</section>");
    }

    private static Markup Rows(Job job, RegionResult region, string[] headings, List<string> axes, FigureSet? set)
    {
        Markup[] cells =
        [
            set is null ? Markup.Text(region.Region.Name) : Markup.Of($"<a href=\"#in-{set.Slug}\">{region.Region.Name}</a>"),
            Markup.Of($"{region.Fit.Count}"),
            Markup.Text(Words.Rounded(region.Best.Loss, 4)),
            .. axes.Select(name => Markup.Of($"{Words.Number(region.BestValue(name))}{Allowed(region.Finding(name))}")),
        ];

        // A region with no section of its own has nowhere else for its warnings.
        var warnings = set is null && region.Warnings.Count > 0
            ? Markup.Of(
                $"<details><summary>{Words.Counted(region.Warnings.Count, "warning")}</summary>{Html.Warnings(region.Warnings)}</details>")
            : Markup.Empty;
        return Markup.Of(
            $"<tbody>{Html.Row(headings, cells)}<tr class=\"finding\"><td colspan=\"{headings.Length}\">"
            + $"{Findings.Of(job, region)}{warnings}</td></tr></tbody>\n");
    }

    private static Markup Allowed(AxisFinding? finding) => finding switch
    {
        null => Markup.Of($"<small>fixed</small>"),
        { IsOpen: true } => Markup.Of($"<small><mark>{Words.Range(finding.Allowed)}</mark></small>"),
        _ => Markup.Of($"<small>{Words.Range(finding.Allowed)}</small>"),
    };
}
