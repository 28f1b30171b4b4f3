using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>The <see cref="Review"/> before each round and after the last. It is one tile for each group, which reads all its chains.</summary>
internal sealed class ReviewPhase(Plan plan, PosteriorOptions options) : IPhase
{
    public string Name => NutsMethod.PhaseName;

    public long Tiles(RegionPlan region) => plan.Groups[region.Index].First == region ? 1 : 0;

    public double Cycles(RegionPlan region) => 200 * NutsMethod.GradientCycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        IEnumerable<RegionPlan> read = tallies[region.Index].Part<NutsTally>().Round switch
        {
            null => plan.Groups[region.Index].Regions,
            { IsOver: false } => [region],
            _ => [],
        };
        return new ReviewBrief { Regions = { read.Select(one => tallies[one.Index].Part<NutsTally>().Write()) } };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool) => brief.IsEmpty
        ? null
        : new Work(
            new(new(plan, plan.Groups[region.Index], pool.Width), options),
            RandomStream.For(options.Seed, region.Name, Purpose.Starts).Branch(-1));

    private sealed class Work(Review review, RandomStream random) : IWork
    {
        private ReviewBrief known = new();
        private RoundMessage? next;

        public void Begin(ByteString brief) => known = ReviewBrief.Parser.Read(brief.Memory);

        public void Run(TileBatch batch) => next = known.Regions[0] is { Round: { } round, Chains: var chains }
            ? review.After(round, chains)
            : review.First([.. known.Regions.Select(region => region.Modes)], random);

        public IMessage Collect() => new NutsMessage { Round = next };
    }
}
