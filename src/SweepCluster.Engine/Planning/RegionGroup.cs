using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Planning;

/// <summary>Regions that are linked by shared parameters, and so are fitted together. A region that shares none is alone.</summary>
/// <param name="Regions">In the job's order.</param>
internal sealed record RegionGroup(IReadOnlyList<RegionPlan> Regions)
{
    /// <summary>The region whose tally holds the group's results.</summary>
    public RegionPlan First => Regions[0];

    /// <summary>The shared parameters, each once.</summary>
    public IReadOnlyList<FreeParameter> Shared { get; } =
        [.. Regions.SelectMany(region => region.Free.Parameters).Where(one => one.IsShared).DistinctBy(one => one.Index)];

    /// <summary>How many parameters are fitted in all.</summary>
    public int Parameters => Shared.Count + Regions.Sum(region => region.Free.Parameters.Count(one => !one.IsShared));

    /// <summary>By member, where its free parameters stand in a vector of them all: the shared ones, and then each member's own.</summary>
    public int[][] Places()
    {
        var ofShared = Shared.Index().ToDictionary(one => one.Item.Index, one => one.Index);
        var next = Shared.Count;
        return [.. Regions.Select(region => region.Free.Parameters.Select(one => one.IsShared ? ofShared[one.Index] : next++).ToArray())];
    }

    /// <summary>Each region's group.</summary>
    /// <exception cref="JobException">A group has more parameters than observations.</exception>
    public static RegionGroup[] Find(Job job, IReadOnlyList<RegionPlan> regions)
    {
        var linked = new DisjointSets(regions.Count);
        var firstUsers = new Dictionary<int, int>();
        foreach (var region in regions)
        {
            foreach (var parameter in region.Free.Parameters.Where(one => one.IsShared))
            {
                firstUsers.TryAdd(parameter.Index, region.Index);
                linked.Join(firstUsers[parameter.Index], region.Index);
            }
        }

        var groups = regions.GroupBy(region => linked.Root(region.Index)).ToDictionary(all => all.Key, all => new RegionGroup([.. all]));
        if (job.Estimate.Count > 0)
        {
            EstimateChecks.CheckGroups(job, groups.Values);
        }

        return [.. regions.Select(region => groups[linked.Root(region.Index)])];
    }
}
