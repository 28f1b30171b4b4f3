using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Sampling;

/// <summary>
/// Some iterations of every chain: one phase of posterior sampling. A tile is a group of chains, which are a kernel's lanes.
/// </summary>
internal sealed class Stretch(Plan plan, PosteriorOptions options, long first, long end) : IProcedure
{
    private const int ChainsInTile = 16;
    private const int MostStretches = 200;

    /// <summary>Integration steps that a chain takes in one stretch, which is some tens of milliseconds.</summary>
    private const double Steps = 2e6;

    public string Name => "posterior";

    private Cut Groups => new(options.Chains, ChainsInTile);

    public static IEnumerable<IProcedure> All(Plan plan, PosteriorOptions options)
    {
        var (iterations, steps) = (Chain.Iterations(options), plan.Setups.Max(setup => setup.Steps) + 200);
        var count = (int)Math.Clamp(Math.Ceiling(iterations / Steps * steps), 1, Math.Min(iterations, MostStretches));
        return Enumerable.Range(0, count).Select(i => new Stretch(plan, options, iterations * i / count, iterations * (i + 1) / count));
    }

    public long Tiles(Setup setup) => Groups.Pieces;

    public double Cycles(Setup setup) => (end - first) * Groups.Pieces * (5_000 + setup.Steps * (plan.Model.IsContinuous ? 80.0 : 15));

    public Gathered Brief(RegionTally tally, Piece tiles) => new()
    {
        Points = tally.HasFit ? tally.Points : 0,
        Chains =
        {
            tally.Chains.Values.Where(chain => chain.Number / ChainsInTile >= tiles.First && chain.Number / ChainsInTile < tiles.End)
                .Select(WithoutSamples),
        },
    };

    public IWork? Open(Setup setup, Gathered brief, Workbench bench)
    {
        var model = setup.Family.Posterior([.. options.Priors.Select(prior => plan.Model.FindParameter(prior.Parameter))], plan.Densities);
        return brief.Points == 0
            ? null
            : new Work(
                options,
                setup,
                bench.For(model, (int)Math.Min(ChainsInTile, Groups.Count)),
                new(plan.Job.Fit.Loss, setup.Feed.Observations),
                Groups,
                first,
                end);
    }

    private static ChainMessage WithoutSamples(ChainMessage chain)
    {
        var copy = chain.Clone();
        copy.Samples.Clear();
        return copy;
    }

    private sealed class Work(
        PosteriorOptions options, Setup setup, Simulator simulator, LossScale scale, Cut groups, long first, long end) : IWork
    {
        private readonly Prior[] priors = [.. options.Priors];
        private Dictionary<int, ChainMessage> saved = [];
        private Gathered gathered = new();

        public void Begin(Gathered brief) => (saved, gathered) = (brief.Chains.ToDictionary(chain => chain.Number), new());

        public void Run(long tile)
        {
            var group = groups[tile];
            Chain[] chains = [.. Enumerable.Range((int)group.First, group.Count)
                .Select(n => new Chain(options, setup.Name, n, saved.GetValueOrDefault(n)))];
            simulator.Bind(setup.Feed);
            simulator.SetLaneCount(chains.Length);
            Reading[] densities = [.. simulator.Model.Recurrence.Values.TakeLast(priors.Length).Select(simulator.Evaluator.Read)];
            var logPriors = new double[chains.Length];
            for (var iteration = first; iteration < end; iteration++)
            {
                Propose(chains, iteration, logPriors);
                var isAlive = simulator.StartBatch();
                if (isAlive)
                {
                    simulator.Advance(setup.Feed.Rows);
                    simulator.Evaluator.Compute(Need.Values);
                }

                for (var lane = 0; lane < chains.Length; lane++)
                {
                    var loss = isAlive ? simulator.Slot(0)[lane] : double.NaN;
                    var logPosterior = logPriors[lane] + scale.LogLikelihood(loss);
                    foreach (var density in densities)
                    {
                        logPosterior += Math.Log(density[lane]);
                    }

                    chains[lane].Decide(iteration, double.IsFinite(logPosterior) ? logPosterior : double.NegativeInfinity, loss);
                }
            }

            gathered.Chains.AddRange(chains.Select(chain => chain.Save()));
        }

        public Gathered Collect() => gathered;

        /// <param name="logPriors">Receives what each proposal owes to the priors' limits and scales, without their densities.</param>
        private void Propose(Chain[] chains, long iteration, double[] logPriors)
        {
            Array.Clear(logPriors);
            foreach (var chain in chains)
            {
                chain.Propose(iteration);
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
}
