using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Search;

internal sealed class SearchTally(RegionPlan region) : IMethodTally, IHasProfiles
{
    public const int MostSets = 3;

    private Minima? profiles;

    public long Points { get; private set; }

    public Minima? Profiles => profiles?.Has(0) == true ? profiles : null;

    /// <summary>The near-best set, then each confidence region.</summary>
    public List<Extent> Sets { get; } = [];

    public Action Read(ByteString bytes)
    {
        var message = SearchMessage.Parser.Read(bytes.Memory);
        Messages.Expect(Fits(message), $"The results do not fit the grid of {region.Name}.");
        return () => Add(message);
    }

    /// <summary>While the tile that had the best point is lost, other entries may have points though entry 0 has none.</summary>
    public IMessage Write() => new SearchMessage
    {
        Points = Points,
        Profiles = profiles?.AllIfAny(),
        Sets = { Sets.Select(set => set.Write()) },
    };

    private void Add(SearchMessage message)
    {
        Points += message.Points;
        if (message.Profiles is not null)
        {
            profiles ??= new(region.Grid.Entries);
            profiles.Add(message.Profiles);
        }

        foreach (var (index, set) in message.Sets.Index())
        {
            if (index == Sets.Count)
            {
                Sets.Add(new(set.Lows.Count));
            }

            Sets[index].Add(set);
        }
    }

    private bool Fits(SearchMessage message)
    {
        var grid = region.Grid;
        var varying = region.Kernels.Varying.Length;
        return message.Points >= 0
            && message.Points <= grid.Combinations - Points
            && Minima.Fits(message.Profiles, grid.Entries, grid.Combinations)
            && message.Sets.Count <= MostSets
            && message.Sets.All(set => set.Lows.Count == varying && set.Highs.Count == varying);
    }
}
