namespace SweepCluster.Reports.Content;

/// <summary>Says in which of a result's regions something holds.</summary>
internal static class RegionWords
{
    private const int MostNamed = 6;

    /// <summary>From so many regions on, it is shorter to name the only one that is not among them.</summary>
    private const int FewestWithAnException = 4;

    /// <summary>Such as " in France and Spain". Null if it holds nowhere, and empty if there is only one region.</summary>
    public static string? InRegions(this SweepResult result, Func<RegionResult, bool> holds, int mostNamed = MostNamed) =>
        result.Regions.Where(holds).ToList() is [_, ..] regions ? result.InRegions(regions, mostNamed) : null;

    public static string InRegions(this SweepResult result, List<RegionResult> regions, int mostNamed = MostNamed) => regions.Count switch
    {
        _ when result.Regions.Count == 1 => "",
        var count when count == result.Regions.Count => " in every region",
        var count when count >= FewestWithAnException && count == result.Regions.Count - 1 =>
            $" in every region but {Words.Places([result.Regions.Except(regions).First().Region.Name])}",
        var count when count <= mostNamed => $" in {Words.Places(regions.ConvertAll(region => region.Region.Name))}",
        var count => $" in {Words.Number(count)} of {Words.Counted(result.Regions.Count, "region")}",
    };
}
