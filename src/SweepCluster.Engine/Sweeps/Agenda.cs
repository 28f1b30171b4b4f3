using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Resampling;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Scenarios;

namespace SweepCluster.Engine.Sweeps;

/// <summary>A plan's phases. Each numbers its tiles region after region.</summary>
internal sealed class Agenda
{
    private readonly Plan plan;
    private readonly IProcedure[] procedures;

    // By phase: each region's first tile, and then the phase's end.
    private readonly long[][] firstTiles;

    public Agenda(Plan plan)
    {
        (this.plan, procedures) = (plan, [.. Procedures(plan)]);
        firstTiles = Array.ConvertAll(procedures, procedure =>
        {
            var total = 0L;
            return plan.Setups.Select(setup => total += procedure.Tiles(setup)).Prepend(0).ToArray();
        });
        var cycles = Array.ConvertAll(procedures, procedure => 1 + plan.Setups.Sum(procedure.Cycles));
        Phases = [.. procedures.Select((procedure, i) => new Phase(procedure.Name, firstTiles[i][^1], cycles[i] / cycles.Sum()))];
    }

    public IReadOnlyList<Phase> Phases { get; }

    public long RangeEnd(int phase, long tile) =>
        Math.Min(firstTiles[phase][RegionOf(phase, tile) + 1], tile + int.MaxValue);

    public bool Has(TileRange range) =>
        range.Phase >= 0 && range.Phase < Phases.Count && range.First >= 0 && range.First < Phases[range.Phase].Tiles
        && range.End > range.First && range.End <= RangeEnd(range.Phase, range.First);

    public (IProcedure Procedure, Setup Setup, Piece Tiles) Locate(TileRange range)
    {
        if (!Has(range))
        {
            throw new ArgumentOutOfRangeException(nameof(range), range, "These are no tiles of one region of this sweep.");
        }

        var region = RegionOf(range.Phase, range.First);
        return (procedures[range.Phase], plan.Setups[region], new(range.First - firstTiles[range.Phase][region], (int)range.Count));
    }

    private static IEnumerable<IProcedure> Procedures(Plan plan) => plan.Job.Simulation is not null
        ? [new Simulate(plan)]
        :
        [
            new Search(plan),
            new NearBest(plan),
            .. plan.Job.Bootstrap is { } bootstrap ? [new Bootstrap(plan, bootstrap)] : Array.Empty<IProcedure>(),
            .. plan.Job.Bootstrap is { Permutations: > 0 } test ? [new Permutation(plan, test)] : Array.Empty<IProcedure>(),
            .. plan.Job.Posterior is { } posterior ? Stretch.All(plan, posterior) : [],
        ];

    private int RegionOf(int phase, long tile) => Array.BinarySearch(firstTiles[phase], tile) is var at && at >= 0 ? at : ~at - 1;
}
