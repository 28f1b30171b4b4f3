using SweepCluster.Reports.Dashboard;

namespace SweepCluster.Web.Dashboard;

/// <summary>Regions that the list can be narrowed to.</summary>
/// <param name="Key">Its name in the page's address.</param>
internal sealed record RegionKind(string Key, string Heading, Predicate<ListedRegion> Has)
{
    public static RegionKind Any { get; } = new("", "All", _ => true);

    public static IReadOnlyList<RegionKind> All { get; } =
    [
        Any,
        Of("fitted", Standing.Fitted),
        new("doubted", "In doubt", region => region.IsInDoubt),
        Of("waiting", Standing.Waiting),
        Of("skipped", Standing.Skipped),
    ];

    private static RegionKind Of(string key, Standing standing) =>
        new(key, ListedRegion.Heading(standing), region => region.Standing == standing);
}
