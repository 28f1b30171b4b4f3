using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>One round: some iterations of every chain. A tile is a chain, and the proposals of a batch are evaluated together.</summary>
internal sealed class SamplingPhase(Plan plan, PosteriorOptions options, long first, long end) : IPhase
{
    private const int ChainsInBatch = 16;

    public string Name => "posterior";

    public long Tiles(RegionPlan region) => options.Chains;

    public int BatchSize(RegionPlan region) => ChainsInBatch;

    public double Cycles(RegionPlan region) => (end - first) * Chain.MovesFor(region.Free.Parameters.Count)
        * new Cut(options.Chains, ChainsInBatch).Pieces * (5_000 + region.Steps * (plan.Model.IsContinuous ? 80.0 : 15));

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        bool IsInTiles(ChainMessage chain) => chain.Number >= tiles.First && chain.Number < tiles.End;
        var tally = tallies[region.Index];
        var wasSought = tally.Parts.Any(part => part is IHasProfiles or IHasEstimate);
        return new ChainsBrief
        {
            HasFit = !wasSought || tally.Profiles is not null || tally.Estimate?.Position is not null,
            Estimate = { tally.Estimate?.Position ?? [] },
            Chains = { tally.Part<RandomWalkTally>().Chains.Values.Where(IsInTiles).Select(WithoutSamples) },
        };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var known = ChainsBrief.Parser.Read(brief.Memory);
        if (!known.HasFit)
        {
            return null;
        }

        var space = region.Free.Under(options.Priors);
        var objective = new Objective(region, space, pool);
        var start = first == 0 && known.Estimate.Count > 0
            ? ChainStart.At([.. known.Estimate], region, space, pool)
            : ChainStart.Uninformed(space.Parameters.Count);

        Chain Resume(int number, ChainMessage? saved, long iteration) =>
            new(options, space, region.Name, saved ?? Chain.Begin(number, start), iteration);

        return new SamplingWork(objective, Chain.MovesFor(space.Parameters.Count), first, end, Resume);
    }

    private static ChainMessage WithoutSamples(ChainMessage chain)
    {
        var copy = chain.Clone();
        copy.Samples.Clear();
        return copy;
    }
}
