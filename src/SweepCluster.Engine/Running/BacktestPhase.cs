using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Running;

/// <summary>
/// A tile is one group of regions at one origin. Each origin is a section, so that a thread's plan and kernels serve all its tiles. The
/// latest comes first, since it has the most data and the phase should end with short tiles.
/// </summary>
internal sealed class BacktestPhase : IPhase
{
    public const string PhaseName = "back-test";

    private readonly EarlierOrigin[] latestFirst;

    /// <summary>Each origin's first tile, and then the phase's end.</summary>
    private readonly List<long> firstTiles = [0];

    /// <param name="origins">From the earliest.</param>
    public BacktestPhase(IEnumerable<EarlierOrigin> origins)
    {
        latestFirst = [.. origins.Reverse()];
        foreach (var origin in latestFirst)
        {
            firstTiles.Add(firstTiles[^1] + origin.Groups.Count);
        }
    }

    public string Name => PhaseName;

    public long TileCount => firstTiles[^1];

    public long Tiles(RegionPlan region) => region.Index == 0 ? TileCount : 0;

    public long? SectionEnd(long tile) => firstTiles[SectionOf(tile) + 1];

    public double Cycles(RegionPlan region) => region.Index == 0 ? latestFirst.Sum(origin => origin.Cycles) : 0;

    /// <summary>The job holds all that a tile needs.</summary>
    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new EarlierForecastsMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new BacktestWork(this, pool);

    /// <summary>A tile's origin, and the places of its regions in that origin's job.</summary>
    public (EarlierOrigin Origin, int[] Regions) Locate(long tile)
    {
        var section = SectionOf(tile);
        return (latestFirst[section], latestFirst[section].Groups[(int)(tile - firstTiles[section])]);
    }

    private int SectionOf(long tile) => firstTiles.FindLastIndex(first => first <= tile);
}
