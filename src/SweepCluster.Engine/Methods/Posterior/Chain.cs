using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One chain of adaptive Metropolis-Hastings (Andrieu and Thoms, 2008, algorithm 4) in the unit cube. It starts from the best of
/// some draws from the whole cube, learns its proposal during the burn-in, and then keeps that proposal fixed.
/// </summary>
internal sealed class Chain
{
    /// <summary>Iterations before the burn-in, which only look for a start.</summary>
    public const int Scouting = 200;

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

    /// <param name="saved">Where the last stretch ended, if there was one.</param>
    public Chain(PosteriorOptions options, string region, int number, ChainMessage? saved)
    {
        this.options = options;
        size = options.Priors.Count;
        source = RandomStream.For(options.Seed, region, Purpose.Chains).Branch(number);
        state = saved ?? new()
        {
            Number = number,
            Position = { Enumerable.Repeat(0.5, size) },
            LogPosterior = double.NegativeInfinity,
            Loss = double.PositiveInfinity,
            Mean = { new double[size] },
            Covariance = { Enumerable.Range(0, size * size).Select(cell => cell % (size + 1) == 0 ? 0.05 * 0.05 : 0) },
            LogScale = Math.Log(2.38 / Math.Sqrt(size)),
        };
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

    /// <summary>The acceptance rates at which a random walk mixes fastest on a normal target.</summary>
    private double TargetRate => size == 1 ? 0.44 : 0.234;

    public static long Iterations(PosteriorOptions options) => Scouting + options.BurnIn + (long)SamplesEach(options) * options.Thin;

    public static int SamplesEach(PosteriorOptions options) => (options.Samples + options.Chains - 1) / options.Chains;

    public void Propose(long iteration)
    {
        random = source.Branch(iteration);
        var isScouting = IsScouting(iteration);
        var scale = Math.Exp(state.LogScale);
        for (var i = 0; i < size; i++)
        {
            normals[i] = random.NextNormal();
            var step = 0.0;
            for (var j = 0; j <= i; j++)
            {
                step += root[i * size + j] * normals[j];
            }

            Proposal[i] = isScouting ? random.NextDouble() : position[i] + scale * step;
        }
    }

    /// <param name="logPosterior">Of the proposal: negative infinity where it is impossible.</param>
    public void Decide(long iteration, double logPosterior, double loss)
    {
        var isScouting = IsScouting(iteration);
        var sampled = iteration - Scouting - options.BurnIn + 1;
        var chance = isScouting ? logPosterior > state.LogPosterior ? 1 : 0 : Math.Exp(Math.Min(0, logPosterior - state.LogPosterior));
        if (random.NextDouble() < chance)
        {
            Proposal.CopyTo(position, 0);
            state.LogPosterior = logPosterior;
            state.Loss = loss;
            state.Accepted += sampled > 0 ? 1 : 0;
        }

        if (isScouting)
        {
            position.CopyTo(mean, 0);
        }
        else if (sampled <= 0)
        {
            Adapt(iteration - Scouting, chance);
        }

        if (sampled > 0 && sampled % options.Thin == 0)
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
    };

    private bool IsScouting(long iteration) => iteration < Scouting || double.IsNegativeInfinity(state.LogPosterior);

    // The weights fall as 4 / n, not 1 / n, so that the climb from the start is soon forgotten.
    private void Adapt(long done, double chance)
    {
        var weight = 4.0 / (done + 20);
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

    // Written out because it runs at every step of the burn-in, and must get by with a matrix that rounding has left singular.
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
