using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One chain of adaptive Metropolis-Hastings (Andrieu and Thoms, 2008, algorithm 4) in the unit cube. It starts at the estimate, wanders
/// off on a flattened posterior, learns its proposal during the burn-in, and then keeps that proposal fixed.
/// </summary>
/// <remarks>
/// A chain that has no estimate to start from, or finds it impossible, starts from the best of some draws from the whole cube.
/// </remarks>
internal sealed class Chain
{
    /// <summary>Iterations before the burn-in, which only look for a start.</summary>
    public const int Scouting = 200;

    /// <summary>The power of the posterior while scouting. It spreads the starts twice as widely as the samples, as R-hat needs.</summary>
    private const double Flattening = 0.25;

    /// <summary>The degrees of freedom of the Student's t from which independent proposals come.</summary>
    private const int Tails = 6;

    private readonly PosteriorOptions options;
    private readonly RandomStream source;
    private readonly ChainMessage state;
    private readonly int size;
    private readonly double[] position;
    private readonly double[] mean;
    private readonly double[] covariance;

    // The covariance's Cholesky factor, by rows.
    private readonly double[] root;
    private readonly double[] normals;
    private RandomStream random;

    /// <param name="saved">Where the last stretch ended, or the chain's beginning.</param>
    public Chain(PosteriorOptions options, string region, ChainMessage saved)
    {
        this.options = options;
        size = options.Priors.Count;
        source = RandomStream.For(options.Seed, region, Purpose.Chains).Branch(saved.Number);
        state = saved;
        position = [.. state.Position];
        mean = [.. state.Mean];
        covariance = [.. state.Covariance];
        root = new double[size * size];
        normals = new double[size];
        Proposal = new double[size];
        Factorise();
    }

    /// <summary>It may lie outside the cube.</summary>
    public double[] Proposal { get; }

    /// <summary>Proposals in each iteration. A random walk slows with every parameter, so there are more where those are many.</summary>
    public int Moves => state.BeganAtEstimate ? MovesFor(size) : 1;

    /// <summary>The acceptance rates at which a random walk mixes fastest on a normal target.</summary>
    private double TargetRate => size == 1 ? 0.44 : 0.234;

    private bool IsLost => double.IsNegativeInfinity(state.LogPosterior);

    public static int MovesFor(int parameters) => parameters <= 3 ? 1 : Math.Min(parameters / 2, 8);

    public static long Iterations(PosteriorOptions options) => Scouting + options.BurnIn + (long)SamplesEach(options) * options.Thin;

    public static int SamplesEach(PosteriorOptions options) => (options.Samples + options.Chains - 1) / options.Chains;

    public static ChainMessage Begin(int number, int size, ChainStart? start) => new()
    {
        Number = number,
        Position = { start?.Position ?? Enumerable.Repeat(0.5, size) },
        LogPosterior = double.NegativeInfinity,
        Loss = double.PositiveInfinity,
        Mean = { new double[size] },
        Covariance =
        {
            Enumerable.Range(0, size * size)
                .Select(cell => start?.Covariance[cell / size, cell % size] ?? (cell % (size + 1) == 0 ? 0.05 * 0.05 : 0)),
        },
        LogScale = Math.Log(2.38 / Math.Sqrt(size)),
        BeganAtEstimate = start is not null,
    };

    public void Propose(long iteration, int move)
    {
        random = source.Branch(iteration * Moves + move);
        if (state.BeganAtEstimate && iteration + move == 0)
        {
            position.CopyTo(Proposal, 0);
            return;
        }

        var isIndependent = IsIndependent(iteration, move);
        var scale = isIndependent ? DrawTail() : Math.Exp(state.LogScale);
        for (var i = 0; i < size; i++)
        {
            normals[i] = random.NextNormal();
            var step = 0.0;
            for (var j = 0; j <= i; j++)
            {
                step += root[i * size + j] * normals[j];
            }

            Proposal[i] = DrawsFromCube(iteration) ? random.NextDouble() : (isIndependent ? mean[i] : position[i]) + scale * step;
        }
    }

    /// <param name="logPosterior">Of the proposal: negative infinity where it is impossible.</param>
    public void Decide(long iteration, int move, double logPosterior, double loss)
    {
        var isScouting = iteration < Scouting || IsLost;
        var isWalk = !IsIndependent(iteration, move);
        var sampled = iteration - Scouting - options.BurnIn + 1;
        var chance = ChanceOf(iteration, isWalk, logPosterior);
        if (random.NextDouble() < chance)
        {
            Proposal.CopyTo(position, 0);
            state.LogPosterior = logPosterior;
            state.Loss = loss;
            state.Accepted += sampled > 0 && move == 0 ? 1 : 0;
        }

        if (isScouting)
        {
            position.CopyTo(mean, 0);
            state.LogScale += state.BeganAtEstimate && !IsLost ? 0.1 * (chance - TargetRate) : 0;
        }
        else if (sampled <= 0)
        {
            Adapt((iteration - Scouting) * Moves + move, isWalk ? chance : TargetRate);
        }

        if (sampled > 0 && sampled % options.Thin == 0 && move == Moves - 1)
        {
            state.Samples.AddRange([.. position.Zip(options.Priors, (share, prior) => prior.At(share)), state.Loss]);
        }
    }

    /// <summary>The chain as it is now, with this stretch's samples.</summary>
    public ChainMessage Save() => new()
    {
        Number = state.Number,
        Position = { position },
        LogPosterior = state.LogPosterior,
        Loss = state.Loss,
        Mean = { mean },
        Covariance = { covariance },
        LogScale = state.LogScale,
        Accepted = state.Accepted,
        Samples = { state.Samples },
        BeganAtEstimate = state.BeganAtEstimate,
    };

    private bool DrawsFromCube(long iteration) => IsLost || (iteration < Scouting && !state.BeganAtEstimate);

    /// <summary>Every other move owes nothing to where the chain is, once half the burn-in has taught it the posterior's shape.</summary>
    private bool IsIndependent(long iteration, int move) => move % 2 == 1 && iteration >= Scouting + options.BurnIn / 2;

    private double ChanceOf(long iteration, bool isWalk, double logPosterior)
    {
        if (DrawsFromCube(iteration))
        {
            return logPosterior > state.LogPosterior ? 1 : 0;
        }

        var gain = logPosterior - state.LogPosterior;
        if (!isWalk)
        {
            gain += LogDensityOfIndependent(position) - LogDensityOfIndependent(Proposal);
        }

        return Math.Exp(Math.Min(0, iteration < Scouting ? Flattening * gain : gain));
    }

    /// <summary>The factor that turns normal draws into those of Student's t.</summary>
    private double DrawTail()
    {
        var product = 1.0;
        for (var pair = 0; pair < Tails / 2; pair++)
        {
            product *= random.NextDouble();
        }

        return Math.Sqrt(Tails / (-2 * Math.Log(product)));
    }

    /// <summary>Up to a constant.</summary>
    private double LogDensityOfIndependent(double[] point)
    {
        for (var i = 0; i < size; i++)
        {
            normals[i] = (point[i] - mean[i] - Vectors.Dot(root.AsSpan(i * size, i), normals)) / root[i * size + i];
        }

        return -0.5 * (Tails + size) * Math.Log(1 + Vectors.Dot(normals, normals) / Tails);
    }

    // The weights fall as 4 / n, not 1 / n, so that the way from the start is soon forgotten. The curvature counts as some steps already.
    private void Adapt(long done, double chance)
    {
        var weight = 4.0 / (done + (state.BeganAtEstimate ? 100 * size : 20));
        state.LogScale += Math.Sqrt(weight) * (chance - TargetRate);
        for (var cell = 0; cell < covariance.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, size);
            covariance[cell] += weight * ((position[i] - mean[i]) * (position[j] - mean[j]) - covariance[cell]);
        }

        for (var i = 0; i < size; i++)
        {
            mean[i] += weight * (position[i] - mean[i]);
        }

        Factorise();
    }

    // Written out because it runs at every step of the burn-in, and must leave no direction without a step, whatever rounding has done.
    private void Factorise()
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = covariance[i * size + j];
                for (var k = 0; k < j; k++)
                {
                    rest -= root[i * size + k] * root[j * size + k];
                }

                root[i * size + j] = i == j
                    ? Math.Sqrt(Math.Max(rest, 1e-12 * covariance[i * size + i] + 1e-30))
                    : rest / root[j * size + j];
            }
        }
    }
}

internal static class PriorScale
{
    /// <summary>The value at a share of the way from a prior's lower limit to its upper one.</summary>
    public static double At(this Prior prior, double share) =>
        prior.LogScale ? prior.From * Math.Pow(prior.To / prior.From, share) : prior.From + share * (prior.To - prior.From);
}
