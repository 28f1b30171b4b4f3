using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>
/// A normal error rounded to a whole number, with all below a half counted as 0. The raw form is the whole negative log-likelihood.
/// </summary>
/// <remarks>The normal tail is written out as nodes, so it runs in vectors, and gets its slopes and bounds as any formula does.</remarks>
internal sealed class RoundedNormalLoss : Loss
{
    /// <summary>Where the density changes by less than this share over half a count, its series is more exact than two tails.</summary>
    private const double Flat = 1e-3;

    private const double TailScale = 5;

    /// <summary>
    /// The Chebyshev fit of <see cref="ScaledTail"/> over t, as a polynomial in 2t - 1 with the highest power first. Here t is
    /// 5 / (5 + x). Its relative error is about 1e-15 for every x from 0 on.
    /// </summary>
    private static readonly double[] TailCoefficients =
    [
        -1.0784200347438742e-10, 9.894673339443195e-10, 1.0405006450053617e-09, -1.1423592869969709e-08, -7.248058057834879e-09,
        8.392473244630429e-08, 6.632063180589436e-08, -5.51461175290049e-07, -7.956652487096422e-07, 3.3349280810107897e-06,
        9.952394767640808e-06, -1.1874689206000356e-05, -0.00010897977863603805, -0.00015957397769884589, 0.0005986753499478565,
        0.004159013372214366, 0.013823727741528489, 0.03300407323329384, 0.0627066313342537, 0.09906112319401485, 0.13307650057801138,
        0.1538386099500125,
    ];

    public override LossKind Kind => LossKind.RoundedNormal;

    public override string Key => "rounded-normal";

    public override string Description => "the rounded normal likelihood";

    public override NoiseKind Noise => NoiseKind.Sd;

    public override bool LeavesOutNegatives => true;

    public override string? Objection(double value, double given) =>
        double.IsInteger(value) ? null : $"is {value}, and the rounded normal loss needs whole numbers. Use the normal loss";

    public override Node Term(Graph graph, TermNodes nodes)
    {
        var (count, mean, sd, _) = nodes;
        var half = graph.Constant(0.5);
        var reachesCount = graph.If(count, graph.LessOrEqual(graph.Subtract(count, half), mean), graph.One);
        var roundsToCount = graph.If(graph.Less(mean, graph.Add(count, half)), reachesCount, graph.Zero);
        var withoutError = graph.If(roundsToCount, graph.Zero, graph.Constant(double.PositiveInfinity));
        var unlessPositive = graph.If(graph.LessOrEqual(graph.Zero, sd), withoutError, graph.Constant(double.NaN));
        return graph.If(graph.Less(graph.Zero, sd), WithError(graph, count, mean, sd), unlessPositive);
    }

    public override double Reported(double draw) => Math.Max(0, Math.Floor(draw + 0.5));

    /// <summary>Rounding adds a twelfth to the variance.</summary>
    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise)
    {
        var variance = noise * noise + 1.0 / 12;
        return (1 / variance, 2 * noise * noise / (variance * variance));
    }

    /// <summary>
    /// The chance is the normal area between the nearer and the farther edge of the count. It is kept as exp(-exponent) times a factor,
    /// so that it never underflows.
    /// </summary>
    private static Node WithError(Graph graph, Node count, Node mean, Node sd)
    {
        Node ExpOfMinus(Node x) => graph.Apply(Operation.Exp, graph.Negate(x));
        Node HalfSquare(Node x) => graph.Multiply(0.5, graph.Multiply(x, x));

        // These four are in standard deviations. A count of 0 has no lower edge, so the mean lies inside it however low that is.
        var perSd = graph.Divide(graph.One, sd);
        var distance = graph.If(count, graph.Abs(graph.Subtract(count, mean)), mean);
        var middle = graph.Multiply(distance, perSd);
        var halfWidth = graph.Multiply(0.5, perSd);
        var near = graph.Multiply(graph.Subtract(distance, graph.Constant(0.5)), perSd);
        var far = graph.Add(middle, halfWidth);

        // Both tails are over exp(-near² / 2).
        var nearTail = ScaledTail(graph, graph.Abs(near));
        var farTail = graph.If(count, graph.Multiply(ExpOfMinus(graph.Multiply(middle, perSd)), ScaledTail(graph, far)), graph.Zero);
        var isInside = graph.Less(near, graph.Zero);
        var lessBothTails = graph.Subtract(graph.One, graph.Multiply(ExpOfMinus(HalfSquare(near)), graph.Add(nearTail, farTail)));
        var exponent = graph.If(isInside, graph.Zero, HalfSquare(near));
        var factor = graph.If(isInside, lessBothTails, graph.Subtract(nearTail, farTail));

        // The area is 2h φ(m) (1 + h² (m² - 1) / 6 + ...), for a middle m and a half-width h.
        var change = graph.Multiply(halfWidth, graph.Larger(middle, graph.One));
        var isFlat = graph.If(count, graph.Less(change, graph.Constant(Flat)), graph.Zero);
        var bend = graph.Multiply(graph.Multiply(halfWidth, halfWidth), graph.Subtract(graph.Multiply(middle, middle), graph.One));
        var density = graph.Multiply(1 / Math.Sqrt(2 * Math.PI), perSd);
        exponent = graph.If(isFlat, HalfSquare(middle), exponent);
        factor = graph.If(isFlat, graph.Multiply(density, graph.Add(graph.One, graph.Multiply(1.0 / 6, bend))), factor);
        return graph.Subtract(exponent, graph.Log(factor));
    }

    /// <summary>The chance that a standard normal value is above x, times exp(x² / 2), for x from 0 on.</summary>
    private static Node ScaledTail(Graph graph, Node x)
    {
        var t = graph.Divide(graph.Constant(TailScale), graph.Add(graph.Constant(TailScale), x));
        var u = graph.Subtract(graph.Add(t, t), graph.One);
        return graph.Multiply(t, TailCoefficients.Select(graph.Constant).Aggregate((sum, next) => graph.Add(graph.Multiply(sum, u), next)));
    }
}
