using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Running;

/// <summary>A plan's methods and their phases. Each phase numbers its tiles region after region.</summary>
internal sealed class Agenda
{
    private readonly Plan plan;
    private readonly Entry[] entries;

    public Agenda(Plan plan, IReadOnlyList<IMethod> methods)
    {
        this.plan = plan;
        Methods = methods;
        entries =
        [
            .. Methods.SelectMany((method, index) => PhasesOf(method).Select(phase => new Entry(phase, index, FirstTiles(phase))))
                .Where(entry => entry.FirstTiles[^1] > 0),
        ];
        var cycles = Array.ConvertAll(entries, entry => 1 + plan.Regions.Sum(entry.Phase.Cycles));
        Phases = [.. entries.Select((entry, i) => Describe(entry, weight: cycles[i] / cycles.Sum()))];
    }

    /// <summary>In the order in which they conclude.</summary>
    public IReadOnlyList<IMethod> Methods { get; }

    public IReadOnlyList<Phase> Phases { get; }

    public IPhase PhaseAt(int phase) => entries[phase].Phase;

    /// <summary>The place among <see cref="Methods"/> of a phase's method.</summary>
    public int MethodOf(int phase) => entries[phase].Method;

    public long RangeEnd(int phase, long tile)
    {
        var (task, _, firstTiles) = entries[phase];
        var endRegion = Math.Min(plan.Regions.Count, RegionOf(phase, tile) + task.RegionsPerRange);
        return Math.Min(firstTiles[endRegion], tile + int.MaxValue);
    }

    public bool Has(TileRange range) =>
        range.Phase >= 0 && range.Phase < Phases.Count
        && range.First >= 0 && range.First < Phases[range.Phase].Tiles
        && range.End > range.First && range.End <= RangeEnd(range.Phase, range.First);

    /// <summary>The regions that a range reaches into, each with its share of the tiles.</summary>
    public List<RegionTiles> Locate(TileRange range)
    {
        if (!Has(range))
        {
            throw new ArgumentOutOfRangeException(nameof(range), range, "These tiles make no range of this sweep.");
        }

        var firstTiles = entries[range.Phase].FirstTiles;
        var pieces = new List<RegionTiles>();
        for (var tile = range.First; tile < range.End;)
        {
            var region = RegionOf(range.Phase, tile);
            var end = Math.Min(range.End, firstTiles[region + 1]);
            pieces.Add(new(plan.Regions[region], new(tile - firstTiles[region], (int)(end - tile))));
            tile = end;
        }

        return pieces;
    }

    private IEnumerable<IPhase> PhasesOf(IMethod method) =>
        plan.Options.HasBundledTiles ? method.Phases.Select(phase => BundledPhase.Of(phase, plan)) : method.Phases;

    private Phase Describe(Entry entry, double weight) =>
        new(entry.Phase.Name, entry.FirstTiles[^1], weight) { BatchSize = plan.Regions.Max(entry.Phase.BatchSize) };

    private long[] FirstTiles(IPhase phase)
    {
        var firstTiles = new long[plan.Regions.Count + 1];
        foreach (var region in plan.Regions)
        {
            firstTiles[region.Index + 1] = firstTiles[region.Index] + phase.Tiles(region);
        }

        return firstTiles;
    }

    /// <summary>The last region that starts at or before a tile. Those before it with the same start have no tiles.</summary>
    private int RegionOf(int phase, long tile)
    {
        var firstTiles = entries[phase].FirstTiles;
        var low = 0;
        var high = plan.Regions.Count - 1;
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            if (firstTiles[middle] <= tile)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    /// <param name="FirstTiles">Each region's first tile, and then the phase's end.</param>
    private sealed record Entry(IPhase Phase, int Method, long[] FirstTiles);
}

/// <param name="Tiles">Counted from the region's first of the phase.</param>
internal sealed record RegionTiles(RegionPlan Region, Piece Tiles);
