using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Decides what the chains do next, from what they have all done. They share their warm-up, so each needs little of it. Samples that
/// diverge or mix badly become warm-up too, and those that are only too few are drawn out to twice the length.
/// </summary>
internal sealed class Review(PosteriorDensity density, PosteriorOptions options)
{
    /// <summary>Chains that are this far apart after two doublings are in different modes, and more doublings would not help.</summary>
    public const double HopelessRHat = 1.2;

    /// <summary>
    /// The share of the samples that should be effective. Of 4,000, that gives even a skewed parameter's standard deviation to 4 %.
    /// </summary>
    private const double EffectiveShare = 0.4;

    private const int MostRetunings = 2;
    private const int MostDoublings = 4;

    /// <summary>Above this R-hat the metric is likely to be at fault.</summary>
    private const double PoorRHat = 1.05;

    /// <summary>The most draws that a warm-up round keeps, unless the metric's size calls for more.</summary>
    private const int MostTuningDraws = 2000;

    /// <summary>Each round of the warm-up: its share of the burn-in, and its least iterations over all chains. The last only settles.</summary>
    private static readonly (double Share, int Least)[] Windows = [(0.1, 100), (0.2, 200), (0.5, 400), (0.2, 100)];

    private readonly MetricBlock[] blocks = MetricBlock.Of(density);

    /// <summary>The warm-up, the first sampling, a round to settle and one to sample for each retuning, and the doublings.</summary>
    public static int MostRounds(PosteriorOptions options) => Windows.Length + 1 + (options.UntilMixed ? 2 * MostRetunings + MostDoublings : 0);

    /// <summary>About the most draws that all chains hold at once, given the most parameters of a region.</summary>
    public static long MostDraws(PosteriorOptions options, int parameters) =>
        Math.Max(options.Samples, Math.Max(MostTuningDraws, 4 * parameters)) + 10L * options.Chains;

    /// <summary>The iterations of a chain in a round, if all goes well at the first try.</summary>
    public static double UsualIterations(PosteriorOptions options, int round) => round switch
    {
        _ when round < Windows.Length => Windows[round].Share * options.BurnIn,
        _ => round == Windows.Length ? (double)Chain.SamplesEach(options) * options.Thin : 0,
    };

    /// <param name="modes">By region.</param>
    public RoundMessage First(IReadOnlyList<IReadOnlyList<ModeMessage>> modes, RandomStream random)
    {
        if (new LaplaceStart(density, random).From(modes, options.Chains) is not var (metric, starts))
        {
            return new() { Kind = RoundKind.Impossible };
        }

        // The step that suits a normal posterior shrinks with the fourth root of its size.
        var first = new RoundMessage { StepSize = 1 / Math.Sqrt(Math.Sqrt(density.Size)), Effort = new() };
        return WarmUp(Tuned(first, metric, starts), window: 0);
    }

    public RoundMessage After(RoundMessage round, IReadOnlyList<NutsChainMessage> chains)
    {
        density.Form = [.. round.Form];
        var next = round.Clone();
        next.Number++;
        next.Effort = chains.Select(chain => chain.Effort).Aggregate(round.Effort, (sum, one) => sum.Plus(one));
        next.Starts.Replace(chains.SelectMany(chain => chain.Coordinates));
        double[][][] draws = [.. chains.Select(chain => chain.Draws.Chunk(density.Size + density.Regions + 1).ToArray())];
        if (!round.IsWarmUp)
        {
            return AfterSampling(next, draws);
        }

        next.StepSize = Math.Exp(chains.Select(chain => chain.MeanLogStep).Median());
        if (round.Kind == RoundKind.Tuning)
        {
            return WarmUp(Retuned(next, draws), window: next.Number);
        }

        (next.Kind, next.Draws, next.Thin) = (RoundKind.Sampling, Chain.SamplesEach(options), options.Thin);
        return Discarding(next);
    }

    /// <summary>
    /// The chains that have moved, and whose log density is not far below the best chain's. The others are stuck, or in a mode that has
    /// next to none of the posterior.
    /// </summary>
    private static bool[] AreSound(double[][][] draws)
    {
        var heights = Array.ConvertAll(draws, chain => chain.Select(draw => draw[^1]).MeanStandardDeviation());
        var lowest = heights.Max(chain => chain.Mean) - 3 - 2 * heights.Select(chain => chain.StandardDeviation).Median();
        bool HasMoved(double[][] chain) => !chain[0].SequenceEqual(chain[^1]);
        bool[] areSound = [.. draws.Select((chain, i) => HasMoved(chain) && heights[i].Mean >= lowest)];
        return areSound.Contains(true) ? areSound : Array.ConvertAll(areSound, _ => true);
    }

    private RoundMessage AfterSampling(RoundMessage next, double[][][] draws)
    {
        var mixing = next.Mixing = MixingOf(draws);
        var isGood = mixing.RHat <= MixingLimits.MostRHat && mixing.EffectiveSamples >= EffectiveShare * options.Samples;
        var doublings = int.Log2(next.Thin / options.Thin);
        if (options.UntilMixed && next.Retunings < MostRetunings && doublings == 0 && (next.Effort.Diverges || !(mixing.RHat <= PoorRHat)))
        {
            next.Retunings++;
            next.Shortenings += next.Effort.Diverges ? 1 : 0;
            next.StepSize *= next.Effort.Diverges ? 0.7 : 1;
            return WarmUp(Retuned(next, draws), window: Windows.Length - 1);
        }

        if (isGood || !options.UntilMixed || doublings == MostDoublings || (doublings >= 2 && !(mixing.RHat <= HopelessRHat)))
        {
            next.Kind = RoundKind.Done;
            return next;
        }

        var each = Chain.SamplesEach(options);
        (next.Kind, next.Draws, next.Thin) = (RoundKind.Extending, each - each / 2, 2 * next.Thin);
        return next;
    }

    private MixingMessage MixingOf(double[][][] draws)
    {
        (double RHat, double EffectiveSamples, string Name) Diagnose(int place)
        {
            Interrupt.Poll();
            double[] samples = [.. draws.SelectMany(chain => chain).Select(draw => draw[place])];
            var (rHat, inBulk) = Diagnostics.Of(samples, draws.Length);
            return (rHat, Math.Min(inBulk, Diagnostics.TailEffectiveSamples(samples, draws.Length)), density.Prior.NameOf(place));
        }

        var all = Enumerable.Range(0, density.Size).Select(Diagnose).ToList();
        var (apart, fewest) = (all.MaxBy(one => one.RHat), all.MinBy(one => one.EffectiveSamples));
        return new() { RHat = apart.RHat, RHatOf = apart.Name, EffectiveSamples = fewest.EffectiveSamples, EffectiveSamplesOf = fewest.Name };
    }

    /// <summary>
    /// The round with the form and metric that suit some draws. A chain that is not sound goes on from a draw of one that is. The first
    /// quarter of each chain is left out, as it may still have been on its way.
    /// </summary>
    private RoundMessage Retuned(RoundMessage next, double[][][] draws)
    {
        draws = Array.ConvertAll(draws, chain => chain[(chain.Length / 4)..]);
        var areSound = AreSound(draws);
        var widest = blocks.Max(block => block.Places.Length);
        double[][] sound = [.. draws.Where((_, chain) => areSound[chain]).SelectMany(chain => chain)];
        var values = Array.ConvertAll(Draws.Thin(sound, Math.Max(MostTuningDraws, 8 * widest)), draw => draw[..density.Size]);

        // A value that has been rounded onto its limit has no coordinate.
        PosteriorPoint[] Evaluated() => Array.FindAll(density.AtValues(values), point => point.IsPossible);
        density.Form = Evaluated() is { Length: > 0 } before ? density.FormFor(before) : density.Form;
        var points = Evaluated();
        if (points.Length < 1.5 * widest + 2 || MetricEstimate.From(blocks, points, held: []) is not { } metric)
        {
            return Discarding(next);
        }

        var ends = density.AtValues(draws.Select(chain => chain[^1][..density.Size]));
        var starts = ends.Select((end, chain) => areSound[chain] && end.IsPossible ? end : points[chain * points.Length / ends.Length]);
        return Tuned(Discarding(next), metric, starts);
    }

    private RoundMessage Tuned(RoundMessage next, Metric metric, IEnumerable<PosteriorPoint> starts)
    {
        next.Leader.Replace(NutsChain.DrawAt(starts.MaxBy(start => start.LogDensity)!));
        next.Form.Replace(density.Form);
        next.Metric.Replace(metric.Cells);
        next.Starts.Replace(starts.SelectMany(start => start.Coordinates));
        return next;
    }

    /// <summary>The round with all iterations so far counted as warm-up.</summary>
    private RoundMessage Discarding(RoundMessage next)
    {
        next.WarmUp += next.Effort.Iterations / options.Chains;
        next.WarmUpGradients += next.Effort.Gradients;
        next.Effort = new();
        return next;
    }

    private RoundMessage WarmUp(RoundMessage next, int window)
    {
        var (share, least) = Windows[window];
        var isLast = window == Windows.Length - 1;
        var forMetric = isLast ? 0 : 4 * blocks.Max(block => block.Places.Length);
        var iterations = Math.Max(Math.Max(10, share * options.BurnIn), (double)Math.Max(least, forMetric) / options.Chains);
        next.Kind = isLast ? RoundKind.Settling : RoundKind.Tuning;
        next.Draws = (int)Math.Ceiling(Math.Min(iterations, Math.Max(10.0, (double)Math.Max(MostTuningDraws, forMetric) / options.Chains)));
        next.Thin = (int)Math.Ceiling(iterations / next.Draws);
        return next;
    }
}
