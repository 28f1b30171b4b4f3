using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One chain of adaptive Metropolis-Hastings (Andrieu and Thoms, 2008, algorithm 4) in the unit cube. It starts at the estimate, is
/// dispersed on a tempered posterior, adapts its proposal during the burn-in, and then keeps that proposal fixed.
/// </summary>
/// <remarks>
/// A chain that has no estimate to start from, or finds it impossible, starts from the best of some draws from the whole cube.
/// </remarks>
internal sealed class Chain
{
    /// <summary>Iterations before the burn-in, which only look for a start.</summary>
    private const int Dispersal = 200;

    /// <summary>The power of the posterior in those. It spreads the starts twice as widely as the samples, as R-hat needs.</summary>
    private const double Tempering = 0.25;

    /// <summary>The degrees of freedom of the Student's t from which independent proposals come.</summary>
    private const int Freedom = 6;

    private readonly PosteriorOptions options;
    private readonly ParameterSpace space;
    private readonly RandomStream source;
    private readonly ChainMessage state;
    private readonly int size;
    private readonly double[] position;
    private readonly double[] proposal;
    private readonly double[] mean;
    private readonly Matrix covariance;
    private readonly Cholesky factor;
    private readonly double[] scratch;
    private RandomStream random;

    /// <param name="saved">Where the chain was last left, or its beginning.</param>
    /// <param name="iteration">How many iterations it had made by then.</param>
    public Chain(PosteriorOptions options, ParameterSpace space, string region, ChainMessage saved, long iteration)
    {
        Iteration = iteration;
        this.options = options;
        this.space = space;
        size = saved.Position.Count;
        source = RandomStream.For(options.Seed, region, Purpose.Chains).Branch(saved.Number);
        state = saved;
        position = [.. saved.Position];
        proposal = [.. position];
        mean = [.. saved.Mean];
        covariance = Matrix.Of(size, (row, column) => saved.Covariance[row * size + column]);
        factor = new(covariance, keepsRank: true);
        scratch = new double[size];
    }

    /// <summary>The one in hand, from 0. It ends with the decision on its last move.</summary>
    public long Iteration { get; private set; }

    /// <summary>The acceptance rates at which a random walk mixes fastest on a normal target.</summary>
    private double TargetRate => size == 1 ? 0.44 : 0.234;

    private int Moves => MovesFor(size);

    private bool IsImpossible => double.IsNegativeInfinity(state.LogPosterior);

    private bool DrawsFromCube => IsImpossible || (Iteration < Dispersal && !state.BeganAtEstimate);

    /// <summary>Proposals in each iteration. A random walk slows with every parameter, so there are more where those are many.</summary>
    public static int MovesFor(int parameters) => parameters <= 3 ? 1 : Math.Min(parameters / 2, 8);

    public static long Iterations(PosteriorOptions options) => Dispersal + options.BurnIn + (long)SamplesEach(options) * options.Thin;

    public static int SamplesEach(PosteriorOptions options) => (options.Samples + options.Chains - 1) / options.Chains;

    public static ChainMessage Begin(int number, ChainStart start) => new()
    {
        Number = number,
        Position = { start.Position },
        LogPosterior = ObjectiveValue.Impossible.LogDensity,
        Loss = ObjectiveValue.Impossible.Loss,
        Mean = { new double[start.Position.Length] },
        Covariance = { start.Covariance.Cells },
        LogScale = Math.Log(2.38 / Math.Sqrt(start.Position.Length)),
        BeganAtEstimate = start.IsEstimate,
    };

    /// <summary>The position to try next. It may lie outside the cube.</summary>
    public double[] Propose(int move)
    {
        random = source.Branch(Iteration * Moves + move);
        if (state.BeganAtEstimate && Iteration + move == 0)
        {
            // The estimate itself, whose value the chain does not know yet.
            return proposal;
        }

        var normals = scratch;
        var (centre, scale) = IsIndependent(move) ? (mean, random.NextStudentScale(Freedom)) : (position, Math.Exp(state.LogScale));
        for (var i = 0; i < size; i++)
        {
            normals[i] = random.NextNormal();
            var step = 0.0;
            for (var j = 0; j <= i; j++)
            {
                step += factor[i, j] * normals[j];
            }

            proposal[i] = DrawsFromCube ? random.NextDouble() : centre[i] + scale * step;
        }

        return proposal;
    }

    /// <summary>Accepts or rejects the last proposal, given its value.</summary>
    public void Decide(int move, ObjectiveValue value)
    {
        var isDispersing = Iteration < Dispersal || IsImpossible;
        var isRandomWalk = !IsIndependent(move);
        var sinceBurnIn = Iteration - Dispersal - options.BurnIn + 1;
        var acceptance = AcceptanceProbability(isRandomWalk, value.LogDensity);
        if (random.NextDouble() < acceptance)
        {
            proposal.CopyTo(position, 0);
            state.LogPosterior = value.LogDensity;
            state.Loss = value.Loss;
            state.Accepted += sinceBurnIn > 0 && move == 0 ? 1 : 0;
        }

        if (isDispersing)
        {
            position.CopyTo(mean, 0);
            state.LogScale += DrawsFromCube ? 0 : 0.1 * (acceptance - TargetRate);
        }
        else if (sinceBurnIn <= 0)
        {
            Adapt((Iteration - Dispersal) * Moves + move, isRandomWalk ? acceptance : TargetRate);
        }

        if (sinceBurnIn > 0 && sinceBurnIn % options.Thin == 0 && move == Moves - 1)
        {
            state.Samples.AddRange([.. space.ValuesAt(position), state.Loss]);
        }

        Iteration += move == Moves - 1 ? 1 : 0;
    }

    /// <summary>The chain as it is, with this round's samples.</summary>
    public ChainMessage Save() => new()
    {
        Number = state.Number,
        Position = { position },
        LogPosterior = state.LogPosterior,
        Loss = state.Loss,
        Mean = { mean },
        Covariance = { covariance.Cells },
        LogScale = state.LogScale,
        Accepted = state.Accepted,
        Samples = { state.Samples },
        BeganAtEstimate = state.BeganAtEstimate,
    };

    /// <summary>Every other move is an independence proposal, once half the burn-in has taught the chain the posterior's shape.</summary>
    private bool IsIndependent(int move) => move % 2 == 1 && Iteration >= Dispersal + options.BurnIn / 2;

    private double AcceptanceProbability(bool isRandomWalk, double logDensity)
    {
        if (DrawsFromCube)
        {
            return logDensity > state.LogPosterior ? 1 : 0;
        }

        var logRatio = logDensity - state.LogPosterior;
        if (!isRandomWalk)
        {
            logRatio += LogStudentDensity(position) - LogStudentDensity(proposal);
        }

        return Math.Exp(Math.Min(0, Iteration < Dispersal ? Tempering * logRatio : logRatio));
    }

    /// <summary>Of the independence proposal, up to a constant.</summary>
    private double LogStudentDensity(double[] point)
    {
        var whitened = DeviationOf(point);
        factor.SolveLower(whitened, whitened);
        return -0.5 * (Freedom + size) * Math.Log(1 + Vectors.Dot(whitened, whitened) / Freedom);
    }

    /// <summary>A point less the mean, in the scratch vector.</summary>
    private double[] DeviationOf(double[] point)
    {
        for (var i = 0; i < size; i++)
        {
            scratch[i] = point[i] - mean[i];
        }

        return scratch;
    }

    // The weights fall as 4 / n, not 1 / n, so that the way from the start is soon forgotten. The curvature counts as some moves already.
    private void Adapt(long movesDone, double acceptance)
    {
        var weight = 4.0 / (movesDone + (state.BeganAtEstimate ? 100 * size : 20));
        var deviation = DeviationOf(position);
        state.LogScale += Math.Sqrt(weight) * (acceptance - TargetRate);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                covariance[j, i] = covariance[i, j] += weight * (deviation[i] * deviation[j] - covariance[i, j]);
            }
        }

        Vectors.AddTo(mean, weight, deviation);
        factor.Factorise(covariance);
    }
}
