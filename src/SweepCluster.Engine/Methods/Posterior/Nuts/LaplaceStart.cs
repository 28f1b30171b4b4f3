using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Turns the modes of a group's regions into a start for its chains: a form and a metric from the normal approximation at the highest
/// joint mode, and points that are scattered about every mode that is nearly as high.
/// </summary>
internal sealed class LaplaceStart(PosteriorDensity density, RandomStream random)
{
    /// <summary>A mode that is lower by more than this in the log density has under 1 % of the highest one's, and gets no chain.</summary>
    private const double MostDrop = 5;

    /// <summary>How often the form, the metric and the mode are each worked out from the others.</summary>
    private const int Passes = 3;

    private const int MostGradients = 200;
    private const int DrawsForForm = 400;
    private const int LeastDrawsForForm = 50;

    /// <summary>A start is drawn again, half as far out, if its log density falls by more than its size and this.</summary>
    private const double MostExtraFall = 10;
    private const int MostHalvings = 10;

    /// <summary>
    /// How far out the curvature is measured: first in the coordinates themselves, and then in the standard deviations that this gave,
    /// which mends what rounding did to it.
    /// </summary>
    private static readonly double[] Reaches = [1e-3, 0.1];

    private readonly MetricBlock[] blocks = MetricBlock.Of(density);
    private readonly int[] steppedOrHyper =
        [.. density.Stepped.Union(Enumerable.Range(0, density.Size).Where(density.Prior.IsHyperparameter))];

    /// <summary>Null if no joint point is possible.</summary>
    /// <param name="modes">By region.</param>
    public Tuning? From(IReadOnlyList<IReadOnlyList<ModeMessage>> modes, int chains)
    {
        if (modes.Any(ofRegion => ofRegion.Count == 0))
        {
            return null;
        }

        ModeMessage[][] high = [.. modes.Select(ofRegion => Highest(ofRegion, mode => mode.LogDensity))];
        var points = ByHeight(density.AtValues(Enumerable.Range(0, ModePhase.Searches).Select(number => Joined(high, number))));
        if (points.Length == 0)
        {
            return null;
        }

        for (var pass = 1; pass <= Passes; pass++)
        {
            points = InBetterForm(points);

            // In a centred form the density grows without bound as a prior's spread goes to 0, so the hyperparameters must stay put.
            var held = density.Form.Any(double.IsInfinity) ? steppedOrHyper : density.Stepped;
            var preconditioner = MetricAt(points[0], held);
            var ascending = pass < Passes ? points[..1] : points;
            density.RunSideBySide(ascending.Select(point => new Lbfgs(density, preconditioner, held, point).Run(MostGradients)));
        }

        points = Highest(points, point => point.LogDensity);
        var metric = MetricAt(points[0], density.Stepped);
        PosteriorPoint ModeOf(int chain) => points[chain * points.Length / chains];
        PosteriorPoint[] starts = [.. Enumerable.Range(0, chains).Select(chain => Scattered(ModeOf(chain), metric))];
        return new(density.Form, metric, starts);
    }

    /// <summary>Those within <see cref="MostDrop"/> of the highest, from the highest down.</summary>
    private static T[] Highest<T>(IEnumerable<T> all, Func<T, double> heightOf)
    {
        T[] ordered = [.. all.OrderByDescending(heightOf)];
        return Array.FindAll(ordered, one => heightOf(one) >= heightOf(ordered[0]) - MostDrop);
    }

    private static PosteriorPoint[] ByHeight(PosteriorPoint[] points) =>
        [.. points.Where(point => point.IsPossible).OrderByDescending(point => point.LogDensity)];

    /// <summary>One mode of each region. A shared parameter takes their median in point 0, and else one region's value.</summary>
    private double[] Joined(ModeMessage[][] modes, int number)
    {
        // The points are spread evenly from the highest mode to the lowest.
        ModeMessage Among(ModeMessage[] ofRegion) => ofRegion[number * ofRegion.Length / ModePhase.Searches];

        var byPlace = modes.SelectMany((ofRegion, region) => density.Prior.PlacesOf(region).Zip(Among(ofRegion).Values))
            .ToLookup(pair => pair.First, pair => pair.Second);
        double Choose(double[] values) => number == 0 ? values.Median() : values[number % values.Length];
        return [.. Enumerable.Range(0, density.Size).Select(place => Choose([.. byPlace[place]]))];
    }

    /// <summary>The points in the form that suits the first, given its hyperparameters. Only then is a normal approximation fair.</summary>
    private PosteriorPoint[] InBetterForm(PosteriorPoint[] points)
    {
        var draws = Around(points[0], MetricAt(points[0], steppedOrHyper), steppedOrHyper, 1, DrawsForForm);
        if (draws.Length < LeastDrawsForForm)
        {
            return points;
        }

        var before = density.Form;
        density.Form = density.FormFor(draws);
        var moved = ByHeight(density.AtValues(points.Select(point => point.Values)));
        if (moved.Length == 0)
        {
            density.Form = before;
            return points;
        }

        return moved;
    }

    /// <summary>The inverse of the curvature, from the gradients at points nearby.</summary>
    private Metric MetricAt(PosteriorPoint point, int[] held)
    {
        // At a bound, half of the points or more are impossible.
        var count = 3 * Metric.WidestOf(blocks) + 10;
        var metric = Metric.Identity(blocks);
        foreach (var reach in Reaches)
        {
            metric = MetricEstimate.From(blocks, Around(point, metric, held, reach, count), held) ?? metric;
        }

        return metric;
    }

    /// <summary>A draw from the normal approximation, or from a narrower one where that is far too wide.</summary>
    private PosteriorPoint Scattered(PosteriorPoint mode, Metric metric)
    {
        var lowest = mode.LogDensity - density.Size - MostExtraFall;
        var draws = Enumerable.Range(0, MostHalvings)
            .SelectMany(halvings => Around(mode, metric, density.Stepped, Math.ScaleB(1, -halvings), 1));
        return draws.FirstOrDefault(draw => draw.LogDensity > lowest, mode);
    }

    /// <summary>Those of some normal draws about a point that are possible.</summary>
    /// <param name="reach">In the metric's standard deviations.</param>
    private PosteriorPoint[] Around(PosteriorPoint centre, Metric metric, int[] held, double reach, int count)
    {
        PosteriorPoint Draw(int _)
        {
            var move = Array.ConvertAll(centre.Coordinates, _ => reach * random.NextNormal());
            Array.ForEach(held, place => move[place] = 0);
            metric.Apply(move);
            Vectors.AddTo(move, 1, centre.Coordinates);
            return density.NewPoint(move);
        }

        PosteriorPoint[] draws = [.. Enumerable.Range(0, count).Select(Draw)];
        density.Evaluate(draws);
        return Array.FindAll(draws, draw => draw.IsPossible);
    }
}
