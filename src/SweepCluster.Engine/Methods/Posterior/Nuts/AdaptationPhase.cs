using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Plans a round, or finds that none is needed. It is one tile for each group, which reads all its chains.</summary>
internal sealed class AdaptationPhase(Plan plan, PosteriorOptions options) : IPhase
{
    private const int UsualGradients = 200;

    public string Name => NutsMethod.PhaseName;

    public long Tiles(RegionPlan region) => plan.Groups[region.Index].First == region ? 1 : 0;

    public double Cycles(RegionPlan region) => UsualGradients * NutsMethod.GradientCycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        IEnumerable<RegionPlan> read = tallies[region.Index].Part<NutsTally>().Round switch
        {
            null => plan.Groups[region.Index].Regions,
            { IsOver: false } => [region],
            _ => [],
        };
        return new AdaptationBrief { Regions = { read.Select(one => tallies[one.Index].Part<NutsTally>().Write()) } };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        brief.IsEmpty ? null : new Work(known => PlanRound(known, region, pool.Width));

    /// <summary>Planning changes the density's form, so a tile that is run again must have a new one.</summary>
    private RoundMessage PlanRound(AdaptationBrief known, RegionPlan first, SimdWidth width)
    {
        var planner = new RoundPlanner(new(plan, plan.Groups[first.Index], width), options);
        if (known.Regions[0] is { Round: { } round, Chains: var chains })
        {
            return planner.After(round, chains);
        }

        var random = RandomStream.For(options.Seed, first.Name, Purpose.Starts).Branch(ModePhase.Searches);
        return planner.First([.. known.Regions.Select(region => region.Modes)], random);
    }

    private sealed class Work(Func<AdaptationBrief, RoundMessage> planRound) : IWork
    {
        private AdaptationBrief known = new();
        private RoundMessage? next;

        public void Begin(ByteString brief) => known = AdaptationBrief.Parser.Read(brief.Memory);

        public void Run(TileBatch batch) => next = planRound(known);

        public IMessage Collect() => new NutsMessage { Round = next };
    }
}
