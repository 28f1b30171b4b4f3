using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Running;

/// <summary>A plan's methods and their phases. Each phase numbers its tiles region after region.</summary>
internal sealed class Agenda
{
    /// <summary>For each profile entry: a thread's own copy, its changes as objects, and those as bytes twice over.</summary>
    private const int RunnerBytesAnEntry = 64;

    private readonly Entry[] entries;

    public Agenda(Plan plan, IReadOnlyList<IMethod> methods)
        : this(plan, methods, plan.Regions, method => method.Phases)
    {
    }

    private Agenda(Plan plan, IReadOnlyList<IMethod> methods, IReadOnlyList<RegionPlan> regions, Func<IMethod, IEnumerable<IPhase>> phases)
    {
        Plan = plan;
        Methods = methods;
        Regions = regions;
        entries =
        [
            .. methods.SelectMany((method, index) => Numbered(phases(method)).Select(phase => new Entry(phase, index, FirstTiles(phase))))
                .Where(entry => entry.FirstTiles[^1] > 0),
        ];
        var cycles = Array.ConvertAll(entries, entry => 1 + regions.Sum(entry.Phase.Cycles));
        Cycles = cycles.Sum();
        Phases = [.. entries.Select((entry, i) => Describe(entry, weight: cycles[i] / Cycles))];
    }

    public Plan Plan { get; }

    /// <summary>In the order in which they conclude.</summary>
    public IReadOnlyList<IMethod> Methods { get; }

    /// <summary>Those of the plan that have tiles here: all of them, but for <see cref="ToForecast"/>.</summary>
    public IReadOnlyList<RegionPlan> Regions { get; }

    public IReadOnlyList<Phase> Phases { get; }

    /// <summary>A rough guess of the work of all phases.</summary>
    public double Cycles { get; }

    public SweepSize Size => new(
        Tally: 64 + Regions.Sum(MostSavedBytes),
        Runner: ((long)RunnerBytesAnEntry * Regions.Max(region => region.Grid.Entries)) + Methods.Sum(method => method.MostWorkingBytes));

    /// <summary>Checks a job, and sets up those of the methods that it asks for.</summary>
    /// <param name="like">A plan whose kernels may serve.</param>
    /// <exception cref="JobException">The job cannot be run.</exception>
    public static Agenda Of(Job job, SweepOptions options, IReadOnlyList<IModule> modules, Plan? like = null)
    {
        List<IModule> AskedFor(Job read) => [.. modules.Where(module => module.IsAskedFor(read))];
        var plan = new Plan(job, options, (read, model) => AskedFor(read).ForEach(module => module.Check(read, model)), like);
        return new(plan, Modules.Open(plan, modules));
    }

    /// <summary>Only the tiles that the forecasts of some regions depend on.</summary>
    /// <param name="regions">Whole groups, in the plan's order.</param>
    public Agenda ToForecast(IReadOnlyList<RegionPlan> regions) => new(Plan, Methods, regions, method => method.PhasesOfForecast);

    public long MostSavedBytes(RegionPlan region) => Methods.Sum(method => method.MostSavedBytes(region));

    public IPhase PhaseAt(int phase) => entries[phase].Phase;

    /// <summary>The place among <see cref="Methods"/> of a phase's method.</summary>
    public int MethodOf(int phase) => entries[phase].Method;

    public long RangeEnd(int phase, long tile)
    {
        var (task, _, firstTiles) = entries[phase];
        var region = RegionOf(phase, tile);
        var end = task.SectionEnd(tile - firstTiles[region]) is { } sectionEnd
            ? firstTiles[region] + sectionEnd
            : firstTiles[Math.Min(Regions.Count, region + task.RegionsPerRange)];
        return Math.Min(end, tile + int.MaxValue);
    }

    /// <summary>The longest range that comes next, when tiles are run in order and so many are left.</summary>
    public TileRange NextRange(long openTiles)
    {
        var phase = Phases.Count - 1;
        while (openTiles > Phases[phase].Tiles)
        {
            openTiles -= Phases[phase].Tiles;
            phase--;
        }

        var first = Phases[phase].Tiles - openTiles;
        return new(phase, first, RangeEnd(phase, first));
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
            pieces.Add(new(Regions[region], new(tile - firstTiles[region], (int)(end - tile))));
            tile = end;
        }

        return pieces;
    }

    private IEnumerable<IPhase> Numbered(IEnumerable<IPhase> phases) =>
        Plan.Options.HasBundledTiles ? phases.Select(phase => BundledPhase.Of(phase, Plan)) : phases;

    private Phase Describe(Entry entry, double weight) =>
        new(entry.Phase.Name, entry.FirstTiles[^1], weight) { BatchSize = Regions.Max(entry.Phase.BatchSize) };

    private long[] FirstTiles(IPhase phase)
    {
        var firstTiles = new long[Regions.Count + 1];
        foreach (var (place, region) in Regions.Index())
        {
            firstTiles[place + 1] = firstTiles[place] + phase.Tiles(region);
        }

        return firstTiles;
    }

    /// <summary>The place of the last region that starts at or before a tile. Earlier ones with the same start have no tiles.</summary>
    private int RegionOf(int phase, long tile)
    {
        var firstTiles = entries[phase].FirstTiles;
        var low = 0;
        var high = Regions.Count - 1;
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
