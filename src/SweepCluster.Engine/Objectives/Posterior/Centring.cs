using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// How far one parameter is centred. What the data say of it is taken as one normal measurement, and its coordinate is its z-score under
/// that measurement and its prior together. With a precision of 0 that is the non-centred form, and with an infinite one the centred.
/// </summary>
/// <remarks>
/// Gorinova, Moore and Hoffman (2020) fix the degree of centring for each parameter. Here it follows the prior's spread, so one form is
/// non-centred in the neck of a funnel, where the prior is the tighter, and centred in its mouth.
/// </remarks>
internal readonly record struct Centring(double Precision, double Measured)
{
    public static Centring None => new(0, 0);

    /// <summary>The unconstrained value at a coordinate, and its derivative by the coordinate.</summary>
    public static (Node Value, Node Slope) At(Graph graph, Node coordinate, Node precision, Node measured, Unconstraining prior)
    {
        var ratio = graph.Multiply(precision, graph.Multiply(prior.Spread, prior.Spread));
        var isPartial = graph.Less(precision, graph.Constant(double.PositiveInfinity));
        var weight = graph.If(isPartial, graph.Divide(graph.One, graph.Add(graph.One, ratio)), graph.Zero);
        var mean = graph.Add(measured, graph.Multiply(weight, graph.Subtract(prior.Centre, measured)));
        var sd = graph.If(isPartial, graph.Multiply(prior.Spread, graph.Apply(Operation.Sqrt, weight)), graph.One);
        return (graph.Add(mean, graph.Multiply(sd, coordinate)), sd);
    }

    /// <summary>The inverse of <see cref="At"/>.</summary>
    public double CoordinateOf(Unconstrained draw) => (draw.Value - MeanAt(draw)) / Math.Sqrt(VarianceAt(draw));

    public double WeightOfPrior(Unconstrained draw) =>
        double.IsFinite(Precision) ? 1 / (1 + (Precision * draw.Spread * draw.Spread)) : 0;

    public double MeanAt(Unconstrained draw) => Measured + (WeightOfPrior(draw) * (draw.Centre - Measured));

    public double VarianceAt(Unconstrained draw) => double.IsFinite(Precision) ? WeightOfPrior(draw) * draw.Spread * draw.Spread : 1;
}

/// <summary>A parameter's unconstrained value in one draw, with the centre and the spread that its prior has on that scale.</summary>
internal readonly record struct Unconstrained(double Value, double Centre, double Spread);
