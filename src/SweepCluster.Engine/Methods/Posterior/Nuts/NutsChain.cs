using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One chain in one round. An iteration is a trajectory in the smooth coordinates, and then Metropolis moves of each stepped one. In the
/// warm-up the step size follows dual averaging (Hoffman and Gelman, 2014).
/// </summary>
/// <param name="state">Where it last paused, or its beginning. It is kept up to date.</param>
/// <param name="source">The random numbers of this chain and round.</param>
internal sealed class NutsChain(PosteriorDensity density, Metric metric, RoundMessage round, NutsChainMessage state, RandomStream source)
{
    private const int MovesOfStepped = 4;

    /// <summary>The standard deviations of the best random walk in one normal coordinate.</summary>
    private const double UsualMove = 2.4;

    // Dual averaging: how firmly the step is held at its first value, how many iterations that counts for, and how fast the mean forgets.
    private const double Shrinkage = 0.1;
    private const double PriorIterations = 10;
    private const double Forgetting = 0.75;

    private readonly Trajectory trajectory = new(density, metric);
    private readonly PosteriorPoint point = density.NewPoint([.. state.Coordinates]);
    private readonly PosteriorPoint proposal = density.NewPoint();
    private readonly StatisticsMessage statistics = state.Statistics;

    public NutsChainMessage State => state;

    public bool IsFinished => statistics.Iterations == (long)round.Draws * round.Thin;

    private bool HasSmooth => density.Stepped.Length < density.Size;

    private double MeanShortfall => state.Shortfall / (statistics.Iterations + PriorIterations);

    private double LogStep => Math.Log(round.StepSize) - Math.Sqrt(statistics.Iterations) / Shrinkage * MeanShortfall;

    public static NutsChainMessage Begin(int number, RoundMessage round, int size) => new()
    {
        Number = number,
        Coordinates = { round.Starts.Skip(number * size).Take(size) },
        Statistics = new(),
        MeanLogStep = Math.Log(round.StepSize),
    };

    /// <summary>See <see cref="NutsChainMessage.Draws"/>.</summary>
    public static double[] DrawAt(PosteriorPoint point) => [.. point.Values, .. point.Losses, point.LogDensity];

    /// <summary>Goes on to the round's end, or until it is told to pause after an iteration. It yields the points to evaluate.</summary>
    public IEnumerable<PosteriorPoint> Run(Func<bool> shouldPause)
    {
        yield return point;
        while (!IsFinished)
        {
            var random = source.Branch(statistics.Iterations);
            var ofSmooth = HasSmooth ? trajectory.Run(point, Math.Exp(LogStep), round.MostDepth, random.Branch(0)) : [];
            foreach (var wanted in ofSmooth.Concat(MoveStepped(random.Branch(1))))
            {
                statistics.Gradients++;
                yield return wanted;
            }

            EndIteration();
            if (!IsFinished && shouldPause())
            {
                break;
            }
        }

        state.Coordinates.Replace(point.Coordinates);
    }

    /// <summary>The moves differ widely in length, since the metric may know only the one level stretch that the chains are on.</summary>
    private IEnumerable<PosteriorPoint> MoveStepped(RandomStream random)
    {
        foreach (var place in density.Stepped.SelectMany(place => Enumerable.Repeat(place, MovesOfStepped)))
        {
            var move = proposal.Coordinates;
            Array.Clear(move);
            move[place] = UsualMove * Math.Exp(random.NextNormal()) * random.NextNormal();
            metric.Apply(move);
            Vectors.AddTo(move, 1, point.Coordinates);
            yield return proposal;
            var acceptance = Math.Exp(Math.Min(0, proposal.LogDensity - point.LogDensity));
            statistics.Acceptance += HasSmooth ? 0 : acceptance / (MovesOfStepped * density.Size);
            if (random.NextDouble() < acceptance)
            {
                point.CopyFrom(proposal);
            }
        }
    }

    private void EndIteration()
    {
        statistics.Iterations++;
        if (HasSmooth)
        {
            statistics.Acceptance += trajectory.Acceptance;
            statistics.Divergences += trajectory.HasDiverged ? 1 : 0;
            statistics.DeepestTrees += trajectory.IsDeepest ? 1 : 0;
        }

        if (HasSmooth && round.IsWarmUp)
        {
            state.Shortfall += round.TargetAcceptance - trajectory.SmoothAcceptance;
            state.MeanLogStep += Math.Pow(statistics.Iterations, -Forgetting) * (LogStep - state.MeanLogStep);
        }

        if (statistics.Iterations % round.Thin == 0)
        {
            state.Draws.AddRange(DrawAt(point));
        }
    }
}
