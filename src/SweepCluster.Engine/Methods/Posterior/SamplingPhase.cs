using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Some iterations of every chain: one phase of posterior sampling. A tile is a group of chains, which are a kernel's lanes.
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
        return new ChainsBrief
        {
            HasFit = tally.Profiles is not null || tally.Estimate?.Position is not null,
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

        var priors = Priors.Of(options, region);
        var kernels = region.Kernels.WithAxes([.. priors.Select(prior => plan.Model.FindParameter(prior.Parameter))]);
        var densities = priors.Select(prior => prior.DensityIn(plan.Model));
        var model = LazyInitializer.EnsureInitialized(ref kernels.Get<DensityKernel>().Model, () => new(
            RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new LossObserver(kernels.Comparisons), extras: densities),
            Dependence.Axes));
        var simulator = pool.For(model, (int)Math.Min(ChainsInTile, Groups.Count));
        var start = first == 0 && known.Estimate.Count > 0 ? ChainStart.At([.. known.Estimate], region, priors, pool) : null;
        return new Work(options with { Priors = priors }, region, simulator, start, Groups, first, end);
    }

    private static ChainMessage WithoutSamples(ChainMessage chain)
    {
        var copy = chain.Clone();
        copy.Samples.Clear();
        return copy;
    }

    private sealed class Work(
        PosteriorOptions options, RegionPlan region, Simulator simulator, ChainStart? start, Cut groups, long first, long end) : IWork
    {
        private readonly Prior[] priors = [.. options.Priors];
        private Dictionary<int, ChainMessage> saved = [];
        private ChainsMessage gathered = new();

        public void Begin(ByteString brief)
        {
            saved = ChainsBrief.Parser.Read(brief.Memory).Chains.ToDictionary(chain => chain.Number);
            gathered = new();
        }

        public void Run(long tile)
        {
            var group = groups[tile];
            Chain[] chains = [.. Enumerable.Range((int)group.First, group.Count).Select(Resume)];
            simulator.Bind(region.Inputs);
            simulator.SetLaneCount(chains.Length);
            Reading[] densities = [.. simulator.Model.Recurrence.Values.TakeLast(priors.Length).Select(simulator.Evaluator.Read)];
            var logPriors = new double[chains.Length];
            for (var iteration = first; iteration < end; iteration++)
            {
                for (var move = 0; move < chains[0].Moves; move++)
                {
                    Propose(chains, iteration, move, logPriors);
                    Decide(chains, iteration, move, logPriors, densities);
                }
            }

            gathered.Chains.AddRange(chains.Select(chain => chain.Save()));
        }

        public IMessage Collect() => gathered;

        private Chain Resume(int number) =>
            new(options, region.Name, saved.GetValueOrDefault(number) ?? Chain.Begin(number, priors.Length, start));

        private void Decide(Chain[] chains, long iteration, int move, double[] logPriors, Reading[] densities)
        {
            var isAlive = simulator.StartBatch();
            if (isAlive)
            {
                simulator.Advance(region.Inputs.Rows);
                simulator.Evaluator.Compute(Need.Values);
            }

            for (var lane = 0; lane < chains.Length; lane++)
            {
                var loss = isAlive ? simulator.Slot(0)[lane] : double.NaN;
                var logPosterior = logPriors[lane] + region.Scale.LogLikelihood(loss);
                foreach (var density in densities)
                {
                    logPosterior += Math.Log(density[lane]);
                }

                chains[lane].Decide(iteration, move, double.IsFinite(logPosterior) ? logPosterior : double.NegativeInfinity, loss);
            }
        }

        /// <param name="logPriors">Receives what each proposal owes to the priors' limits and scales, without their densities.</param>
        private void Propose(Chain[] chains, long iteration, int move, double[] logPriors)
        {
            Array.Clear(logPriors);
            foreach (var chain in chains)
            {
                chain.Propose(iteration, move);
            }

            for (var axis = 0; axis < priors.Length; axis++)
            {
                var values = simulator.LaneAxis(axis, priors[axis].From);
                for (var lane = 0; lane < chains.Length; lane++)
                {
                    var share = chains[lane].Proposal[axis];
                    values[lane] = priors[axis].At(Math.Clamp(share, 0, 1));
                    logPriors[lane] += share is not (>= 0 and <= 1)
                        ? double.NegativeInfinity
                        : priors[axis].LogScale ? Math.Log(values[lane]) : 0;
                }
            }
        }
    }

    /// <summary>Holds the kernel that gives the loss with the priors' densities, which all rounds share.</summary>
    private sealed class DensityKernel : IModelPart<DensityKernel>
    {
        public CompiledModel? Model;

        public static DensityKernel Create(KernelCache kernels) => new();
    }
}
