using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Turns the modes of a group's regions into a start for its chains: a form and a metric from the normal approximation at the highest
/// joint mode, and points that are scattered about every mode that is nearly as high. It leaves the density in that form.
/// </summary>
internal sealed class LaplaceStart(PosteriorDensity density, RandomStream random)
{
    /// <summary>A mode that is lower by more than this in the log density has under 1 % of the highest one's, and gets no chain.</summary>
    private const double MostDrop = 5;

    /// <summary>How often the form, the metric and the mode are each worked out from the others.</summary>
    private const int Passes = 3;

    private const int MostGradients = 200;
    private const int DrawsForForm = 400;

    private readonly MetricBlock[] blocks = MetricBlock.Of(density);

    /// <summary>Null if no joint point is possible.</summary>
    /// <param name="modes">By region.</param>
    public (Metric Metric, PosteriorPoint[] Starts)? From(IReadOnlyList<IReadOnlyList<ModeMessage>> modes, int chains)
    {
        ModeMessage[][] high = [.. modes.Select(ofRegion => Highest(ofRegion, mode => mode.LogDensity))];
        var points = high.Any(ofRegion => ofRegion.Length == 0)
            ? []
            : ByHeight(density.AtValues(Enumerable.Range(0, ModePhase.Climbs).Select(number => Joined(high, number))));
        if (points.Length == 0)
        {
            return null;
        }

        for (var pass = 1; pass <= Passes; pass++)
        {
            points = InBetterForm(points);
            var guide = MetricAt(points[0], density.Stepped);
            density.RunSideBySide(points.Take(pass < Passes ? 1 : points.Length).Select(one => new Climb(density, guide, one).Run(MostGradients)));
        }

        points = Highest(points, point => point.LogDensity);
        var metric = MetricAt(points[0], density.Stepped);
        return (metric, [.. Enumerable.Range(0, chains).Select(chain => Scattered(points[chain % points.Length], metric))]);
    }

    /// <summary>Those within <see cref="MostDrop"/> of the highest, from the highest down.</summary>
    private static T[] Highest<T>(IEnumerable<T> all, Func<T, double> heightOf)
    {
        T[] ordered = [.. all.OrderByDescending(heightOf)];
        return Array.FindAll(ordered, one => heightOf(one) >= heightOf(ordered[0]) - MostDrop);
    }

    private static PosteriorPoint[] ByHeight(PosteriorPoint[] points) =>
        [.. points.Where(point => point.IsPossible).OrderByDescending(point => point.LogDensity)];

    /// <summary>One mode of each region. A shared parameter takes their median in the first point, and one region's value in each other.</summary>
    private double[] Joined(ModeMessage[][] modes, int number)
    {
        var offers = modes.SelectMany((ofRegion, region) => density.Prior.PlacesOf(region).Zip(ofRegion[number % ofRegion.Length].Values))
            .ToLookup(offer => offer.First, offer => offer.Second);
        double Choose(double[] values) => number == 0 ? values.Median() : values[number % values.Length];
        return [.. Enumerable.Range(0, density.Size).Select(place => Choose([.. offers[place]]))];
    }

    /// <summary>The points in the form that suits the first, given its hyperparameters. Only then is a normal approximation fair.</summary>
    private PosteriorPoint[] InBetterForm(PosteriorPoint[] points)
    {
        int[] held = [.. density.Stepped.Union(Enumerable.Range(0, density.Size).Where(density.Prior.IsHyperparameter))];
        var draws = Around(points[0], MetricAt(points[0], held), held, 1, DrawsForForm);
        var form = density.Form;
        density.Form = draws.Length < DrawsForForm / 8 ? form : density.FormFor(draws);
        if (ByHeight(density.AtValues(points.Select(point => point.Values))) is { Length: > 0 } moved)
        {
            return moved;
        }

        density.Form = form;
        return points;
    }

    /// <summary>
    /// The inverse of the curvature, from gradients nearby. The second look reaches a tenth of a standard deviation in every direction,
    /// which mends what rounding did to the first.
    /// </summary>
    private Metric MetricAt(PosteriorPoint point, int[] held)
    {
        var metric = Metric.Identity(blocks);
        foreach (var reach in (double[])[1e-3, 0.1])
        {
            var nearby = Around(point, metric, held, reach, 3 * metric.Widest + 10);
            metric = nearby.Length > metric.Widest + 2 ? MetricEstimate.From(blocks, nearby, held) ?? metric : metric;
        }

        return metric;
    }

    /// <summary>A draw from the normal approximation, or from a narrower one where that is far too wide.</summary>
    private PosteriorPoint Scattered(PosteriorPoint mode, Metric metric)
    {
        for (var reach = 1.0; reach > 1e-3; reach /= 2)
        {
            if (Around(mode, metric, density.Stepped, reach, 1) is [var draw] && draw.LogDensity > mode.LogDensity - density.Size - 10)
            {
                return draw;
            }
        }

        return mode;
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
