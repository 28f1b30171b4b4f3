using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One round: some iterations of every chain. A tile is a group of chains, whose proposals are evaluated together.
/// </summary>
internal sealed class SamplingPhase(Plan plan, PosteriorOptions options, long first, long end) : IPhase
{
    private const int ChainsInTile = 16;

    public string Name => "posterior";

    private Cut Groups => new(options.Chains, ChainsInTile);

    public long Tiles(RegionPlan region) => Groups.Pieces;

    public double Cycles(RegionPlan region) => (end - first) * Chain.MovesFor(region.Free.Parameters.Count) * Groups.Pieces
        * (5_000 + region.Steps * (plan.Model.IsContinuous ? 80.0 : 15));

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        bool IsInTiles(ChainMessage chain) => chain.Number / ChainsInTile >= tiles.First && chain.Number / ChainsInTile < tiles.End;
        var tally = tallies[region.Index];
        var wasSought = tally.Parts.Any(part => part is IHasProfiles or IHasEstimate);
        return new ChainsBrief
        {
            HasFit = !wasSought || tally.Profiles is not null || tally.Estimate?.Position is not null,
            Estimate = { tally.Estimate?.Position ?? [] },
            Chains = { tally.Part<PosteriorTally>().Chains.Values.Where(IsInTiles).Select(WithoutSamples) },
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

        IEnumerable<ChainMessage> RunTile(long tile, Dictionary<int, ChainMessage> saved)
        {
            Chain Resume(int number) => new(options, space, region.Name, saved.GetValueOrDefault(number) ?? Chain.Begin(number, start));

            Chain[] chains = [.. Enumerable.Range((int)Groups[tile].First, Groups[tile].Count).Select(Resume)];
            Advance(chains, objective, Chain.MovesFor(space.Parameters.Count));
            return chains.Select(chain => chain.Save());
        }

        return new Work(RunTile);
    }

    private static ChainMessage WithoutSamples(ChainMessage chain)
    {
        var copy = chain.Clone();
        copy.Samples.Clear();
        return copy;
    }

    private void Advance(Chain[] chains, Objective objective, int moves)
    {
        var proposals = new double[chains.Length][];
        var values = new ObjectiveValue[chains.Length];
        for (var iteration = first; iteration < end; iteration++)
        {
            for (var move = 0; move < moves; move++)
            {
                for (var i = 0; i < chains.Length; i++)
                {
                    proposals[i] = chains[i].Propose(iteration, move);
                }

                objective.Evaluate(proposals, values);
                for (var i = 0; i < chains.Length; i++)
                {
                    chains[i].Decide(iteration, move, values[i]);
                }
            }
        }
    }

    /// <param name="runTile">It is given the chains as the last round left them, by number.</param>
    private sealed class Work(Func<long, Dictionary<int, ChainMessage>, IEnumerable<ChainMessage>> runTile) : IWork
    {
        private Dictionary<int, ChainMessage> saved = [];
        private ChainsMessage gathered = new();

        public void Begin(ByteString brief)
        {
            saved = ChainsBrief.Parser.Read(brief.Memory).Chains.ToDictionary(chain => chain.Number);
            gathered = new();
        }

        public void Run(long tile) => gathered.Chains.AddRange(runTile(tile, saved));

        public IMessage Collect() => gathered;
    }
}
