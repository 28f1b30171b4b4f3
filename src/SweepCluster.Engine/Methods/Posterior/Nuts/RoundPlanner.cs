using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Plans a group's next round from what its chains have done. The warm-up's windows come first, and then the sampling. Samples that
/// diverge or mix badly become warm-up too. If they are only too few, the chains are run to twice their length.
/// </summary>
internal sealed class RoundPlanner(PosteriorDensity density, PosteriorOptions options)
{
    /// <summary>Chains that are this far apart after two doublings are in different modes, and more doublings would not help.</summary>
    public const double HopelessRHat = 1.2;

    /// <summary>Above this R-hat the metric is likely to be at fault.</summary>
    private const double PoorRHat = 1.05;

    /// <summary>The share of the samples that should be effective. Of 4,000, it gives even a skewed parameter's spread to 4 %.</summary>
    private const double EffectiveShare = 0.4;

    private const int MostRetunings = 2;
    private const int MostDoublings = 4;

    /// <summary>Dual averaging needs so many iterations to find a step size.</summary>
    private const int ShortestWindow = 10;

    /// <summary>The warm-up: each window's share of the burn-in, and its least iterations over all chains.</summary>
    private static readonly (double Share, int Least)[] Windows = [(0.1, 100), (0.2, 200), (0.5, 400), (0.2, 100)];

    private readonly Adaptation adaptation = new(density);

    /// <summary>It adapts the step size alone.</summary>
    private static int LastWindow => Windows.Length - 1;

    /// <summary>The windows and the sampling, the last window and the sampling again for each retuning, and the doublings.</summary>
    public static int MostRounds(PosteriorOptions options) =>
        Windows.Length + 1 + (options.UntilMixed ? 2 * MostRetunings + MostDoublings : 0);

    /// <summary>About the most draws that all chains hold at once, given the parameters of a region.</summary>
    public static long MostDraws(PosteriorOptions options, int parameters) =>
        Math.Max(options.Samples, Adaptation.MostDraws(parameters)) + (long)ShortestWindow * options.Chains;

    /// <summary>The iterations of a chain in a round, if all goes well at the first try.</summary>
    public static double UsualIterations(PosteriorOptions options, int round)
    {
        if (round < Windows.Length)
        {
            return Windows[round].Share * options.BurnIn;
        }

        return round == Windows.Length ? (double)Chain.SamplesEach(options) * options.Thin : 0;
    }

    /// <param name="modes">By region.</param>
    public RoundMessage First(IReadOnlyList<IReadOnlyList<ModeMessage>> modes, RandomStream random)
    {
        if (new LaplaceStart(density, random).From(modes, options.Chains) is not { } tuning)
        {
            return new() { Kind = RoundKind.Impossible };
        }

        // The step that suits a normal posterior shrinks with the fourth root of its size.
        var first = new RoundMessage { StepSize = 1 / Math.Sqrt(Math.Sqrt(density.Size)), Statistics = new() };
        PlanWindow(first, 0, tuning);
        return first;
    }

    public RoundMessage After(RoundMessage round, IReadOnlyList<NutsChainMessage> chains)
    {
        density.Form = [.. round.Form];
        var next = round.Clone();
        next.Number++;
        next.Statistics = chains.Aggregate(round.Statistics, (sum, chain) => sum.Plus(chain.Statistics));
        next.Starts.Replace(chains.SelectMany(chain => chain.Coordinates));
        next.StepSize = round.IsWarmUp ? Math.Exp(chains.Select(chain => chain.MeanLogStep).Median()) : round.StepSize;
        double[][][] draws = [.. chains.Select(chain => chain.Draws.Chunk(density.Size + density.Regions + 1).ToArray())];
        switch (round.Kind)
        {
            case RoundKind.Tuning:
                PlanWindow(next, next.Number, adaptation.To(draws));
                break;
            case RoundKind.StepSizeOnly:
                PlanSampling(next);
                break;
            default:
                PlanAfterSampling(next, draws);
                break;
        }

        return next;
    }

    /// <param name="tuning">Null to go on as before.</param>
    private void PlanWindow(RoundMessage next, int window, Tuning? tuning)
    {
        CountAsWarmUp(next);
        if (tuning is not null)
        {
            next.Form.Replace(tuning.Form);
            next.Metric.Replace(tuning.Metric.Cells);
            next.Starts.Replace(tuning.Starts.SelectMany(start => start.Coordinates));
            next.Leader.Replace(NutsChain.DrawAt(tuning.Starts.MaxBy(start => start.LogDensity)!));
        }

        double ForEachChain(int inAll) => Math.Max(ShortestWindow, (double)inAll / options.Chains);

        var (share, least) = Windows[window];
        var forMetric = window == LastWindow ? 0 : adaptation.LeastDraws;
        var iterations = Math.Max(share * options.BurnIn, ForEachChain(Math.Max(least, forMetric)));
        next.Kind = window == LastWindow ? RoundKind.StepSizeOnly : RoundKind.Tuning;
        next.Draws = (int)Math.Ceiling(Math.Min(iterations, ForEachChain(adaptation.EnoughDraws)));
        next.Thin = (int)Math.Ceiling(iterations / next.Draws);
    }

    private void PlanSampling(RoundMessage next)
    {
        CountAsWarmUp(next);
        next.Kind = RoundKind.Sampling;
        next.Draws = Chain.SamplesEach(options);
        next.Thin = options.Thin << next.Doublings;
    }

    private void PlanAfterSampling(RoundMessage next, double[][][] draws)
    {
        next.Mixing = MixingOf(draws);
        var rHat = next.Mixing.RHat;
        var diverges = next.Statistics.Diverges;
        var mayRetune = options.UntilMixed && next.Retunings < MostRetunings;
        var mayDouble = options.UntilMixed && next.Doublings < (rHat <= HopelessRHat ? MostDoublings : 2);
        var hasMixed = rHat <= MixingLimits.MostRHat && next.Mixing.EffectiveSamples >= EffectiveShare * options.Samples;

        // Longer chains reach further into the tails, so divergences may first show after a doubling.
        if (mayRetune && (diverges || (rHat > PoorRHat && next.Doublings == 0)))
        {
            next.Retunings++;
            next.StepReductions += diverges ? 1 : 0;
            PlanWindow(next, LastWindow, adaptation.To(draws));
        }
        else if (mayDouble && !hasMixed)
        {
            var each = Chain.SamplesEach(options);
            next.Kind = RoundKind.Extending;
            next.Draws = each - each / 2;
            next.Thin *= 2;
            next.Doublings++;
        }
        else
        {
            next.Kind = RoundKind.Done;
        }
    }

    private MixingMessage MixingOf(double[][][] draws)
    {
        (string Name, double RHat, double Effective) Diagnose(int place)
        {
            Interrupt.Poll();
            double[] samples = [.. draws.SelectMany(chain => chain).Select(draw => draw[place])];
            var (rHat, inBulk) = Diagnostics.Of(samples, draws.Length);
            return (density.Prior.NameOf(place), rHat, Math.Min(inBulk, Diagnostics.TailEffectiveSamples(samples, draws.Length)));
        }

        var all = Enumerable.Range(0, density.Size).Select(Diagnose).ToList();
        var furthest = all.MaxBy(one => one.RHat);
        var fewest = all.MinBy(one => one.Effective);
        return new()
        {
            RHat = furthest.RHat,
            RHatOf = furthest.Name,
            EffectiveSamples = fewest.Effective,
            EffectiveSamplesOf = fewest.Name,
        };
    }

    private void CountAsWarmUp(RoundMessage next)
    {
        next.WarmUp += next.Statistics.Iterations / options.Chains;
        next.WarmUpGradients += next.Statistics.Gradients;
        next.Statistics = new();
    }
}
