using SweepCluster.Engine.Jobs;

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

    /// <summary>Each region's group.</summary>
    /// <exception cref="JobException">A group has more parameters than observations.</exception>
    public static RegionGroup[] Find(Job job, IReadOnlyList<RegionPlan> regions)
    {
        // Each region points to an earlier one of its group, and the first to itself.
        int[] earlier = [.. Enumerable.Range(0, regions.Count)];
        int FirstOf(int region)
        {
            while (earlier[region] != region)
            {
                region = earlier[region];
            }

            return region;
        }

        var firstUsers = new Dictionary<int, int>();
        foreach (var region in regions)
        {
            foreach (var parameter in region.Free.Parameters.Where(one => one.IsShared))
            {
                firstUsers.TryAdd(parameter.Index, region.Index);
                var theirs = FirstOf(firstUsers[parameter.Index]);
                var ours = FirstOf(region.Index);
                earlier[Math.Max(theirs, ours)] = Math.Min(theirs, ours);
            }
        }

        var groups = regions.GroupBy(region => FirstOf(region.Index)).ToDictionary(all => all.Key, all => new RegionGroup([.. all]));
        if (job.Estimate.Count > 0)
        {
            EstimateChecks.CheckGroups(job, groups.Values);
        }

        return [.. regions.Select(region => groups[FirstOf(region.Index)])];
    }
}
