using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// How far one parameter is centred. What the data say of it is taken as one normal measurement, and its coordinate is its z-score under
/// that measurement and its prior together. With a precision of 0 that is the non-centred form, and with an infinite one the centred.
/// </summary>
/// <remarks>
/// Gorinova, Moore and Hoffman (2020) fix the degree of centring for each parameter. Here it follows the prior's spread, as in Kleppe
/// (2019), so one form is non-centred in the neck of a funnel, where the prior is the tighter, and centred in its mouth.
/// </remarks>
internal readonly record struct Centring(double Precision, double Measured)
{
    /// <summary>A measurement must raise the log likelihood of each draw by this much, or it may be only their noise.</summary>
    private const double LeastGain = 0.02;

    /// <summary>Data that are so many times as precise as the prior, in nearly every draw, leave no funnel.</summary>
    private const double Dominance = 1.5;

    public static Centring None => new(0, 0);

    public static Centring Full => new(double.PositiveInfinity, 0);

    /// <summary>The place on the line at a coordinate, and its derivative by the coordinate.</summary>
    public static (Node Place, Node Slope) PlaceAt(Graph graph, Node coordinate, Node precision, Node measured, Unconstraining prior)
    {
        var ratio = graph.Multiply(precision, graph.Multiply(prior.Spread, prior.Spread));
        var weight = graph.Divide(graph.One, graph.Add(graph.One, ratio));
        var mean = graph.Add(measured, graph.Multiply(weight, graph.Subtract(prior.Centre, measured)));
        var sd = graph.Multiply(prior.Spread, graph.Apply(Operation.Sqrt, weight));
        var isPartial = graph.Less(precision, graph.Constant(double.PositiveInfinity));
        return (graph.If(isPartial, graph.Add(mean, graph.Multiply(sd, coordinate)), coordinate), graph.If(isPartial, sd, graph.One));
    }

    /// <summary>The form under which some draws are most like independent standard normal ones.</summary>
    public static Centring For(IReadOnlyList<Placed> draws)
    {
        var mean = draws.Average(draw => draw.Place);
        var variance = draws.Average(draw => (draw.Place - mean) * (draw.Place - mean));
        if (!(variance > 0 && variance < double.PositiveInfinity))
        {
            return None;
        }

        // Given its prior's arguments, a parameter may be known much better than it is by itself, or through them alone.
        var precisions = Enumerable.Range(-16, 24).Select(step => Math.Pow(2, step / 2.0) / variance);
        var best = precisions.Select(precision => WithPrecision(precision, draws, mean)).MinBy(form => form.Misfit(draws));
        if (!(best.Misfit(draws) < None.Misfit(draws) - LeastGain))
        {
            return None;
        }

        return draws.Count(draw => best.Precision * draw.Spread * draw.Spread < Dominance) <= draws.Count / 100 ? Full : best;
    }

    /// <summary>
    /// Whether the data dominate the prior once the other parameters are given, even in the draws where the prior is at its tightest.
    /// They may say little of one level of a random walk, and yet pin a sum of levels, and any form but the centred one bends that ridge.
    /// </summary>
    /// <param name="slopes">Of the log likelihood by the place, at each draw. Their mean square is the data's precision.</param>
    public static bool IsPinned(IReadOnlyList<Placed> draws, IReadOnlyList<double> slopes)
    {
        var tightest = draws.Select(draw => draw.Spread).Order().ElementAt(draws.Count / 100);
        return slopes.Average(slope => slope * slope) * tightest * tightest >= Dominance;
    }

    public double CoordinateOf(Placed draw) =>
        double.IsFinite(Precision) ? (draw.Place - MeanAt(draw)) / Math.Sqrt(VarianceAt(draw)) : draw.Place;

    /// <summary>With the measurement that fits best by least squares, within three of its standard errors of the draws' mean.</summary>
    private static Centring WithPrecision(double precision, IReadOnlyList<Placed> draws, double mean)
    {
        var form = new Centring(precision, mean);
        var shift = draws.Sum(draw => draw.Place - form.MeanAt(draw)) / draws.Sum(draw => precision * form.VarianceAt(draw));
        var most = 3 / Math.Sqrt(precision);
        return new(precision, mean + Math.Clamp(shift, -most, most));
    }

    private double WeightOfPrior(Placed draw) => 1 / (1 + (Precision * draw.Spread * draw.Spread));

    private double MeanAt(Placed draw) => Measured + (WeightOfPrior(draw) * (draw.Centre - Measured));

    private double VarianceAt(Placed draw) => WeightOfPrior(draw) * draw.Spread * draw.Spread;

    /// <summary>The mean negative log-likelihood of the draws, without its constant.</summary>
    private double Misfit(IReadOnlyList<Placed> draws)
    {
        var sum = 0.0;
        foreach (var draw in draws)
        {
            var coordinate = CoordinateOf(draw);
            sum += (coordinate * coordinate) + Math.Log(VarianceAt(draw));
        }

        return sum / (2 * draws.Count);
    }
}

/// <summary>A parameter's place on the whole line in one draw, with the centre and the spread that its prior has there.</summary>
internal readonly record struct Placed(double Place, double Centre, double Spread);
