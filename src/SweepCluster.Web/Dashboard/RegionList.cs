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
    private const int RegionsAPage = 20;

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
        var listed = found.FindAll(region => query.Only.Has(region) || region.Name == query.Region);
        var chosen = query.Region is null ? 0 : listed.FindIndex(region => region.Name == query.Region);
        Chosen = listed.ElementAtOrDefault(chosen);
        pages = [.. listed.Chunk(RegionsAPage)];
        current = Math.Max(0, chosen) / RegionsAPage;
    }

    /// <summary>Null if nothing is found, or the query names a region that is not listed.</summary>
    public ListedRegion? Chosen { get; }

    /// <summary>Links to the regions of each kind, and to the other pages.</summary>
    public Markup Controls() => Markup.Join([Kinds(), Pager()]);

    /// <summary>A table for each standing. Those with a fit come first, unless a search's closest match has none.</summary>
    public Markup Tables()
    {
        var absence = Absence() is { } why ? Markup.Of($"<p class=\"empty\">{why}</p>") : Markup.Empty;
        var groups = (pages.ElementAtOrDefault(current) ?? []).GroupBy(region => region.Standing);
        var ordered = query.Search.Length > 0 ? groups : groups.OrderBy(group => group.Key);
        return Markup.Join([absence, .. ordered.Select((group, i) => Table(group, isFirst: i == 0))]);
    }

    private static Markup Link(RegionQuery to, string key, string text, bool isCurrent) =>
        Markup.Of($"<a href=\"{to.Address}\" data-key=\"{key}\" aria-current=\"{(isCurrent ? "true" : "false")}\">{text}</a>");

    private Markup Table(IGrouping<Standing, ListedRegion> regions, bool isFirst)
    {
        var heading = ListedRegion.Heading(regions.Key);
        if (regions.Key != Standing.Fitted)
        {
            return FitSummary.WithoutFit(heading, regions.Select(region => (Choice(region.Name), region.Reason)));
        }

        var table = result.Table(regions.Select(region => region.Name), Choice);
        return isFirst ? table : Html.Titled(heading, table);
    }

    private Markup Choice(string name) => Link(query with { Region = name }, name, name, name == Chosen?.Name);

    private string? Absence() => query switch
    {
        _ when Chosen is not null || result.Regions.Count == 0 => null,
        _ when found.Count == 0 => $"No region of this sweep goes by “{query.Search}”.",
        { Region: { } name } => $"“{name}” is not among these regions.",
        _ => "No region is of this kind.",
    };

    /// <summary>A kind is offered if it narrows the list.</summary>
    private Markup Kinds()
    {
        var links = RegionKind.All
            .Select(kind => (Kind: kind, Count: found.Count(region => kind.Has(region))))
            .Where(one => one.Kind == RegionKind.Any || one.Kind == query.Only || (one.Count > 0 && one.Count < found.Count))
            .Select(one => Only(one.Kind, $"{one.Kind.Heading} ({Words.Number(one.Count)})"))
            .ToList();
        return links.Count > 1 ? Markup.Of($"<nav data-key=\"kinds\" aria-label=\"Kinds of region\">{links}</nav>") : Markup.Empty;

        Markup Only(RegionKind kind, string text) => Link(query with { Only = kind, Region = null }, kind.Key, text, kind == query.Only);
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
        var all = pages.Select((_, page) => To(page, $"page-{page + 1}", Words.Number(page + 1)));
        return Markup.Of(
            $"<nav data-key=\"pages\" aria-label=\"Pages of regions\">{previous}{next}"
            + $"<span>Regions {first} to {last} of {pages.Sum(page => page.Length)}</span></nav>"
            + $"<details><summary>All {pages.Count} pages</summary><nav aria-label=\"All pages of regions\">{all}</nav></details>");

        Markup To(int page, string key, string text) => Link(query with { Region = pages[page][0].Name }, key, text, page == current);
    }
}
