using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A region with its values of every series.</summary>
/// <param name="Area">What other files are searched for.</param>
/// <param name="Series">In the spec's order. Null for one whose file lacks the region.</param>
internal sealed record JoinedRegion(string Name, Area Area, NamedRegion? Named, Series?[] Series);

/// <summary>Gathers each region's series from tables that may spell its name differently, or lack it.</summary>
internal sealed class RegionJoin(RegionChoice choice, IReadOnlyList<SeriesSource> sources)
{
    private readonly List<JoinedRegion> regions = [];
    private readonly Dictionary<NamedRegion, JoinedRegion> byName = [];
    private SeriesSource? nameless;

    /// <summary>Adds the series at an index. They must come in order.</summary>
    /// <returns>The regions that were chosen from its table.</returns>
    public List<ChosenRegion> Add(int index, CountReader reader)
    {
        var known = Counterparts(reader);
        var all = choice.From(reader, isFirst: index == 0);
        foreach (var chosen in all)
        {
            var region = chosen.Named is { } named ? byName.GetValueOrDefault(named) : known.GetValueOrDefault(chosen.Area);
            if (region is null && chosen.Named is null && index > 0 && choice.HasLeastTotal)
            {
                continue;
            }

            region ??= Open(chosen);
            region.Series[index] ??= chosen.Series;
        }

        nameless ??= reader.Layout.IsNameless ? sources[index] : null;
        return all;
    }

    /// <summary>The regions that the spec names, in its order, and then the others.</summary>
    public List<JoinedRegion> Finish()
    {
        if (nameless is not null && regions.Count > 1)
        {
            throw nameless.Keys.Error(
                $"The file of {nameless.Name} names no regions, and the spec fits {regions.Count}. Name their column with " +
                "region_column = \"NAME\", or choose one with [[region]].");
        }

        return [.. regions.OrderBy(region => region.Named?.Index ?? int.MaxValue)];
    }

    private JoinedRegion Open(ChosenRegion chosen)
    {
        var region = new JoinedRegion(chosen.Name, chosen.Area, chosen.Named, new Series?[sources.Count]);
        regions.Add(region);
        if (chosen.Named is { } named)
        {
            byName.Add(named, region);
        }

        return region;
    }

    /// <summary>The regions so far, by the table's own areas. A table that names no region stands for the only one.</summary>
    private Dictionary<Area, JoinedRegion> Counterparts(CountReader reader)
    {
        var known = new Dictionary<Area, JoinedRegion>();
        foreach (var region in regions)
        {
            var isOnlyOne = reader.Layout.IsNameless || (nameless is not null && reader.All.Count == 1);
            if ((isOnlyOne ? reader.All[0] : reader.Areas.Counterpart(region.Area)) is { } area)
            {
                known.TryAdd(area, region);
            }
        }

        return known;
    }
}
