using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>A form of the coordinates, a metric in that form, and the point from which each chain goes on.</summary>
internal sealed record Tuning(double[] Form, Metric Metric, PosteriorPoint[] Starts);

/// <summary>Tunes the sampler to the draws of all its chains together, so that each chain needs only a short warm-up.</summary>
internal sealed class Adaptation(PosteriorDensity density)
{
    private const int UsualDraws = 2000;
    private const int DrawsForEachCoordinate = 4;

    /// <summary>
    /// A chain is left behind if its mean log density is below the best chain's by this much and two standard deviations within a chain.
    /// </summary>
    private const double MostGap = 3;

    private readonly MetricBlock[] blocks = MetricBlock.Of(density);

    /// <summary>Fewer draws than this give a poor metric.</summary>
    public int LeastDraws => DrawsForEachCoordinate * Metric.WidestOf(blocks);

    /// <summary>More draws than this are not worth keeping.</summary>
    public int EnoughDraws => MostDraws(Metric.WidestOf(blocks));

    /// <param name="coordinates">Of the widest block of the metric.</param>
    public static int MostDraws(int coordinates) => Math.Max(UsualDraws, DrawsForEachCoordinate * coordinates);

    /// <summary>Null if the draws are too few. It changes the density's form.</summary>
    /// <param name="chains">The draws of each. The first quarter is left out, since the chain may still have been on its way.</param>
    public Tuning? To(double[][][] chains)
    {
        chains = Array.ConvertAll(chains, draws => draws[(draws.Length / 4)..]);
        var isSound = FindSound(chains);
        double[][] sound = [.. chains.Where((_, chain) => isSound[chain]).SelectMany(draws => draws)];
        var values = Array.ConvertAll(Draws.Thin(sound, EnoughDraws), ValuesOf);

        // A value that has been rounded onto its limit has no coordinate, and so is impossible.
        PosteriorPoint[] Evaluate() => Array.FindAll(density.AtValues(values), point => point.IsPossible);

        var points = Evaluate();
        if (points.Length < LeastDraws / 3 + 2)
        {
            return null;
        }

        density.Form = density.FormFor(points);
        points = Evaluate();
        if (MetricEstimate.From(blocks, points, held: []) is not { } metric)
        {
            return null;
        }

        var starts = density.AtValues(chains.Select(draws => ValuesOf(draws[^1])));
        for (var chain = 0; chain < starts.Length; chain++)
        {
            if (!isSound[chain] || !starts[chain].IsPossible)
            {
                starts[chain] = points[chain * points.Length / starts.Length];
            }
        }

        return new(density.Form, metric, starts);
    }

    /// <summary>
    /// Whether each chain has moved, and has a log density near the best chain's. The others are stuck, or in a mode that holds next to
    /// none of the posterior. If none is sound, all count.
    /// </summary>
    private static bool[] FindSound(double[][][] chains)
    {
        var logDensities = Array.ConvertAll(chains, draws => draws.Select(draw => draw[^1]).MeanStandardDeviation());
        var deviation = logDensities.Select(chain => chain.StandardDeviation).Median();
        var lowest = logDensities.Max(chain => chain.Mean) - MostGap - 2 * deviation;
        bool[] isSound = [.. chains.Select((draws, chain) => !draws[0].SequenceEqual(draws[^1]) && logDensities[chain].Mean >= lowest)];
        return isSound.Contains(true) ? isSound : Array.ConvertAll(isSound, _ => true);
    }

    private double[] ValuesOf(double[] draw) => draw[..density.Size];
}
