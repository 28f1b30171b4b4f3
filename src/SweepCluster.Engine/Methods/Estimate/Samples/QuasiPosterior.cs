using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Draws a region's parameters in proportion to a <see cref="QuasiLikelihood"/>, under a prior that is flat in their positions. One
/// <see cref="ImportanceSample"/> serves every case of the errors, and each case gives an equal share of the draws.
/// </summary>
internal sealed class QuasiPosterior
{
    private const int Cases = QuasiLikelihood.Cases;
    private const int DrawsOfCase = 64;
    private const int PlacesInRound = 600;

    /// <summary>With fewer, a thin and curved ridge has gaps between them, which no weight shows.</summary>
    private const int KernelsInRound = 4 * Cases;

    /// <summary>Between these, it stops once its places are worth <see cref="EnoughEffective"/> equally likely ones.</summary>
    private const int FewestRounds = 3, MostRounds = 12, EnoughEffective = 500;

    /// <summary>If no place comes within this of the estimate's loss, and 1 for each axis, all have missed where the fits lie.</summary>
    private const double Reach = 10;

    /// <summary>A case's weights are clipped until they are worth so many equal ones.</summary>
    private const int LeastEffectiveOfCase = 4;

    /// <summary>The Gauss-Newton steps to a kernel: from the estimate toward a random anchor, and from a weighted place.</summary>
    private const int StepsToExplore = 12, StepsToRefine = 2;

    /// <summary>How far inside the cube an exploration starts, and the deviation of its pull.</summary>
    private const double Margin = 0.01, ExploringPull = 0.1;

    /// <summary>A wider range is sampled in its logarithm only if its prior is flat there, or the prior would fill one corner.</summary>
    private const double WidestRatio = 1_000;

    /// <summary>
    /// The deviations of a kernel's pull: for an axis with a slope, and for one without as a multiple of its spread. The widest suit a
    /// nearly normal posterior, and the narrowest, which stay on their anchors, a ridge that bends.
    /// </summary>
    private static readonly (double Smooth, double Stepped)[] Widths = [(0.03, 0.15), (0.08, 0.3), (0.25, 0.6), (1, 1)];

    private readonly RegionPlan region;
    private readonly QuasiLikelihood likelihood;
    private readonly Batcher batcher;
    private readonly ImportanceSample sample;
    private readonly KernelFitter fitter;
    private readonly double[] estimate;
    private RandomStream random;

    /// <param name="position">The estimate's.</param>
    public QuasiPosterior(RegionPlan region, QuasiLikelihood likelihood, double[] position, Batcher batcher, RandomStream random)
    {
        this.region = region;
        this.likelihood = likelihood;
        this.batcher = batcher;
        this.random = random;
        estimate = region.Free.ValuesAt(position);

        // A parameter that has had no effect so far is proposed from its prior, which costs the weights nothing.
        var drawn = region.Free.Parameters.Index().Where(one => one.Item.From < one.Item.To && !likelihood.Replaces(one.Index)).ToList();
        var informed = drawn.FindAll(one => likelihood.DependsOn(one.Index));
        UnitScale[] scales =
        [
            .. informed.Select(one => new UnitScale(one.Index, one.Item, one.Item.IsLog || IsNarrowAndPositive(one.Item))),
            .. drawn.Except(informed).Select(one => new UnitScale(one.Index, one.Item, one.Item.IsLog)),
        ];
        sample = new(scales, estimate);
        fitter = new(region, likelihood, sample, informed.Count, batcher);
    }

    /// <summary>The case that a draw was made in. Another method's draws are shared out among the cases in the same way.</summary>
    public static int CaseOf(int draw) => draw / DrawsOfCase % Cases;

    /// <summary>The position near the estimate that fits best under the likeliest errors.</summary>
    public double[] Refit()
    {
        var best = sample.PlaceOf(estimate);
        var refitted = batcher.Run(() => FitFrom(best, best, errorCase: 0))?.Centre ?? best;
        var losses = LossesAt([best, refitted]);
        return fitter.PositionAt(losses[1][0] < losses[0][0] ? refitted : best);
    }

    /// <summary>Equally likely values of the free parameters, and how many independent ones they are worth.</summary>
    /// <param name="explored">Positions that are known to fit, such as other optima and the ends of intervals.</param>
    public (double[][] Points, double Effective) Draw(IEnumerable<double[]> explored)
    {
        var byCase = Explore(explored);
        var worstToReach = LossesAt([sample.PlaceOf(estimate)])[0][0] + Reach + sample.Scales.Length;
        var losses = new List<double[]>();
        var effective = 0.0;
        for (var round = 0; round < MostRounds && (round < FewestRounds || effective < EnoughEffective); round++)
        {
            if (KernelsAround(byCase, round) is not [_, ..] kernels)
            {
                break;
            }

            var first = (LaplaceProposal?)sample.Rounds.ElementAtOrDefault(0);
            sample.Add(new LaplaceProposal(kernels, PlacesInRound, random.Branch(round), first));
            losses.AddRange(LossesAt(sample.Rounds[^1].Places));
            var weighed = ByCase(errorCase => sample.Weigh(losses.ConvertAll(ofPlace => ofPlace[errorCase])));
            if (weighed.Length == Cases && losses.Exists(ofPlace => ofPlace[0] <= worstToReach))
            {
                byCase = weighed;
                effective = WeightedPoints.Mixture(byCase).Effective;
            }
        }

        // Cases often have the same weights, and with one offset they would all take the same places.
        var draws = byCase.SelectMany((places, i) => places.Clipped(LeastEffectiveOfCase).Resample(DrawsOfCase, (i + 0.5) / Cases));
        return ([.. draws.Select(sample.PointAt)], effective);
    }

    private static bool IsNarrowAndPositive(FreeParameter parameter) => parameter.From > 0 && parameter.To <= WidestRatio * parameter.From;

    /// <summary>Without the cases that have none.</summary>
    private static WeightedPoints[] ByCase(Func<int, WeightedPoints?> ofCase) =>
        [.. Enumerable.Range(0, Cases).Select(ofCase).OfType<WeightedPoints>()];

    private static double[] Inside(double[] place, double margin) => Array.ConvertAll(place, at => Math.Clamp(at, margin, 1 - margin));

    /// <summary>
    /// The first anchors. Some are fitted from the explored positions, and some from random places. The others are pulled from the estimate
    /// toward random places, which spreads them along its ridges. Every other one of those begins with a jump in a parameter with no slope.
    /// </summary>
    private WeightedPoints[] Explore(IEnumerable<double[]> explored)
    {
        var best = sample.PlaceOf(estimate);
        int[] stepped = [.. Enumerable.Range(0, best.Length).Where(fitter.IsStepped)];
        Task<LaplaceKernel?> TowardRandomPlace(int number)
        {
            var anchor = Array.ConvertAll(best, _ => random.NextDouble());
            var jumps = stepped.Length > 0 && number % 2 == 1 ? stepped[number / 2 % stepped.Length] : -1;
            return FitFrom([.. best.Select((at, i) => i == jumps ? anchor[i] : at)], anchor, number % Cases);
        }

        var scattered = Enumerable.Range(0, Cases).Select(_ => Array.ConvertAll(best, _ => random.NextDouble()));
        double[][] known = [best, .. explored.Select(position => sample.PlaceOf(region.Free.ValuesAt(position))), .. scattered];
        var fits = known.Select((place, number) => FitFrom(place, place, number % Cases))
            .Concat(Enumerable.Range(0, stepped.Length > 0 ? 2 * Cases : Cases).Select(TowardRandomPlace));
        List<double[]> places = [best, .. batcher.Run(() => Batcher.All(fits)).OfType<LaplaceKernel>().Select(kernel => kernel.Centre)];
        var losses = LossesAt(places);
        return ByCase(errorCase =>
        {
            // These places are no sample, so their weights are flattened by a root.
            var least = losses.Min(ofPlace => ofPlace[errorCase]);
            double Weight(double[] ofPlace) => ofPlace[errorCase] == least ? 1 : Math.Exp((least - ofPlace[errorCase]) / 2);
            return new(places, Array.ConvertAll(losses, Weight));
        });
    }

    private Task<LaplaceKernel?> FitFrom(double[] start, double[] anchor, int errorCase)
    {
        double[] inside = [.. Inside(start, Margin).Select((at, i) => fitter.IsStepped(i) ? start[i] : at)];
        return fitter.Fit(inside, anchor, Array.ConvertAll(start, _ => ExploringPull), errorCase, StepsToExplore);
    }

    /// <summary>Equally many for each case, but for those whose anchor is impossible.</summary>
    private LaplaceKernel[] KernelsAround(WeightedPoints[] byCase, int round)
    {
        var all = WeightedPoints.Mixture(byCase);
        double[] spreads = [.. sample.Scales.Select((scale, i) => Math.Sqrt(all.Covariance(i, i)))];
        Task<LaplaceKernel?> Fit(int number)
        {
            var errorCase = number % byCase.Length;
            var places = byCase[errorCase];
            var width = (number + number / Cases + round) % Widths.Length;
            double Deviation(UnitScale scale, int i) => fitter.IsStepped(i)
                ? double.Hypot(Widths[width].Stepped * Math.Max(spreads[i], Widths[width].Smooth / (4 << round)), scale.LeastSpread)
                : Widths[width].Smooth;

            var anchor = Inside(places.Resample(count: 1, random.NextDouble())[0], 1e-9);
            return fitter.Fit(anchor, anchor, [.. sample.Scales.Select(Deviation)], errorCase, width == 0 ? 0 : StepsToRefine);
        }

        return [.. batcher.Run(() => Batcher.All(Enumerable.Range(0, KernelsInRound).Select(Fit))).OfType<LaplaceKernel>()];
    }

    /// <summary>By place and then by case.</summary>
    private double[][] LossesAt(List<double[]> places)
    {
        async Task<double[]> At(double[] position) =>
            likelihood.Losses(position, await batcher.Predict(region, new(position, WithSlopes: false)));

        return batcher.Run(() => Batcher.All(places.Select(fitter.PositionAt).Select(At)));
    }
}
