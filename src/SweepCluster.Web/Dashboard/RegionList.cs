using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Text;

namespace SweepCluster.Web.Dashboard;

/// <summary>
/// The regions that a query finds, a few at a time. The page of them that is shown is the one with the chosen region, so the figures
/// below the list are always those of a region in it.
/// </summary>
internal sealed class RegionList
{
    public const int RegionsAPage = 20;

    private readonly IResultPage result;
    private readonly RegionQuery query;
    private readonly List<ListedRegion> found;
    private readonly List<ListedRegion[]> pages;
    private readonly int current;

    public RegionList(IResultPage result, RegionQuery query)
    {
        this.result = result;
        this.query = query;
        found = [.. new RegionSearch(query.Search).Among(result.Regions, region => region.Name)];

        // A waiting region that is chosen stays in the list when it gets a fit.
        var listed = found.FindAll(region => query.Only is null || region.Standing == query.Only || region.Name == query.Region);
        var chosen = query.Region is null ? 0 : listed.FindIndex(region => region.Name == query.Region);
        Chosen = listed.ElementAtOrDefault(chosen);
        pages = [.. listed.Chunk(RegionsAPage)];
        current = Math.Max(0, chosen) / RegionsAPage;
    }

    /// <summary>Null if nothing is found, or the query names a region that is not listed.</summary>
    public ListedRegion? Chosen { get; }

    /// <summary>Links to the regions of each standing, and to the other pages.</summary>
    public Markup Controls() => Markup.Join([Standings(), Pager()]);

    public Markup Tables()
    {
        var shown = (pages.ElementAtOrDefault(current) ?? []).ToLookup(region => region.Standing);
        var fitted = shown[Standing.Fitted].Select(region => region.Name).ToList();
        return Markup.Join(
        [
            Absence() is { } absence ? Markup.Of($"<p class=\"empty\">{absence}</p>") : Markup.Empty,
            fitted.Count > 0 ? result.Table(fitted, Choice) : Markup.Empty,
            WithoutFit(Standing.Waiting),
            WithoutFit(Standing.Skipped),
        ]);

        Markup WithoutFit(Standing standing) =>
            FitSummary.WithoutFit(ListedRegion.Heading(standing), shown[standing].Select(region => (Choice(region.Name), region.Reason)));
    }

    private static Markup Link(RegionQuery to, string key, string text, bool isCurrent = false) =>
        Markup.Of($"<a href=\"{to.Address}\" data-key=\"{key}\" aria-current=\"{(isCurrent ? "true" : "false")}\">{text}</a>");

    private Markup Choice(string name) => Link(query with { Region = name }, name, name, name == Chosen?.Name);

    private string? Absence() => query switch
    {
        _ when Chosen is not null || result.Regions.Count == 0 => null,
        _ when found.Count == 0 => $"No region of this sweep goes by “{query.Search}”.",
        { Region: { } name } => $"“{name}” is not among these regions.",
        _ => "No region is of this kind.",
    };

    private Markup Standings()
    {
        var counts = found.CountBy(region => region.Standing).OrderBy(count => count.Key).ToList();
        if (counts.Count < 2 && query.Only is null)
        {
            return Markup.Empty;
        }

        var links = counts.Select(count => Only(count.Key, ListedRegion.Heading(count.Key), count.Value));
        return Markup.Of($"<nav data-key=\"standings\" aria-label=\"Kinds of region\">{Only(null, "All", found.Count)}{links}</nav>");

        Markup Only(Standing? only, string heading, int count) =>
            Link(query with { Only = only, Region = null }, heading, $"{heading} ({Words.Number(count)})", only == query.Only);
    }

    private Markup Pager()
    {
        if (pages.Count < 2)
        {
            return Markup.Empty;
        }

        var first = (current * RegionsAPage) + 1;
        var last = first + pages[current].Length - 1;
        var previous = To((current + pages.Count - 1) % pages.Count, "previous", "Previous");
        var next = To((current + 1) % pages.Count, "next", "Next");
        var all = pages.Select((page, i) => To(i, page[0].Name, page.Length == 1 ? page[0].Name : $"{page[0].Name} to {page[^1].Name}"));
        return Markup.Of(
            $"<nav data-key=\"pages\" aria-label=\"Pages of regions\">{previous}{next}"
            + $"<span>Regions {first} to {last} of {pages.Sum(page => page.Length)}</span></nav>"
            + $"<details><summary>All {pages.Count} pages</summary><nav aria-label=\"All pages of regions\">{all}</nav></details>");

        Markup To(int page, string key, string text) => Link(query with { Region = pages[page][0].Name }, key, text, page == current);
    }
}
