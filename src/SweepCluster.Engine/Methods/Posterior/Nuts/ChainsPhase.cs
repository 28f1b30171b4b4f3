using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>One round of a group's chains, as it has been planned. A tile is a chain, and a batch of them fills the lanes.</summary>
internal sealed class ChainsPhase(Plan plan, PosteriorOptions options, int number) : IPhase
{
    private const int ChainsInBatch = 16;
    private const int UsualSteps = 10;

    public string Name => NutsMethod.PhaseName;

    public long Tiles(RegionPlan region) => plan.Groups[region.Index].First == region ? options.Chains : 0;

    public int BatchSize(RegionPlan region) => ChainsInBatch;

    public double Cycles(RegionPlan region) =>
        options.Chains * RoundPlanner.UsualIterations(options, number) * UsualSteps * NutsMethod.GradientCycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) =>
        new NutsMessage { Round = tallies[region.Index].Part<NutsTally>().Round is { IsOver: false } round ? round : null };

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        if (NutsMessage.Parser.Read(brief.Memory).Round is not { } round)
        {
            return null;
        }

        var density = new PosteriorDensity(plan, plan.Groups[region.Index], pool.Width) { Form = [.. round.Form] };
        return new Work(density, round, RandomStream.For(options.Seed, region.Name, Purpose.Chains).Branch(number));
    }

    private sealed class Work(PosteriorDensity density, RoundMessage round, RandomStream source) : IWork
    {
        private readonly Metric metric = new(MetricBlock.Of(density), [.. round.Metric]);
        private NutsMessage finished = new();

        public void Begin(ByteString brief) => finished = new();

        // A chain pauses between two iterations, so each ends the one in hand first.
        public void Run(TileBatch batch)
        {
            NutsChain[] chains = [.. batch.Progress.Select((progress, i) => Resume((int)batch.Tiles.First + i, progress))];
            var isPausing = false;
            bool ShouldPause()
            {
                isPausing = isPausing || batch.ShouldPause();
                return isPausing;
            }

            density.RunSideBySide(chains.Select(chain => chain.Run(ShouldPause)));
            if (chains.All(chain => chain.IsFinished))
            {
                finished.Chains.AddRange(chains.Select(chain => chain.State));
            }
            else
            {
                batch.Pause(chains.Select(chain => new TileProgress(chain.State.Statistics.Iterations, chain.State.ToByteString())));
            }
        }

        public IMessage Collect() => finished;

        private NutsChain Resume(int chain, TileProgress progress)
        {
            var state = progress.Steps > 0
                ? NutsChainMessage.Parser.Read(progress.State.Memory)
                : NutsChain.Begin(chain, round, density.Size);
            return new(density, metric, round, state, source.Branch(chain));
        }
    }
}
