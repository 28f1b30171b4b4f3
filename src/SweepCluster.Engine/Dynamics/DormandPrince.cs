using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>One step of the Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980).</summary>
internal static class DormandPrince
{
    /// <summary>A value below this is held to the error that this one may have, so that a state near 0 does not stall the steps.</summary>
    private const double SmallValue = 1e-6;

    private static readonly double[] StageTimes = [0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1];

    // The last row gives the solution, so the last stage is the slope at the step's end.
    private static readonly double[][] StageWeights =
    [
        [],
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    private static readonly double[] ErrorWeights = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    /// <summary>Returns the values after the step, and the mean square of their errors as shares of what the tolerance allows.</summary>
    /// <param name="values">The states, and then each flow's amount so far.</param>
    /// <param name="clearance">How far the first and last stages keep from the step's ends, at which a rate may jump.</param>
    public static (Node[] Next, Node Error) Step(Equations equations, Period period, Node[] values, Node time, Node length, Node clearance)
    {
        var graph = equations.Graph;
        var slopes = new List<Node[]>();
        Node Change(double[] weights, int value) => graph.Multiply(
            length,
            weights.Index().Where(weight => weight.Item != 0)
                .Select(weight => graph.Multiply(weight.Item, slopes[weight.Index][value])).Aggregate(graph.Add));

        var next = values;
        foreach (var (share, weights) in StageTimes.Zip(StageWeights))
        {
            next = share == 0 ? values : [.. values.Select((value, i) => graph.Add(value, Change(weights, i)))];
            var offset = share switch
            {
                0 => clearance,
                1 => graph.Subtract(length, clearance),
                _ => graph.Multiply(share, length),
            };
            slopes.Add(equations.Rates(equations.At(graph.Add(time, offset), period, next)));
        }

        var error = graph.Zero;
        for (var i = 0; i < values.Length; i++)
        {
            var size = graph.Add(graph.Constant(SmallValue), graph.Larger(graph.Abs(values[i]), graph.Abs(next[i])));
            var share = graph.Divide(Change(ErrorWeights, i), size);
            error = graph.Add(error, graph.Multiply(share, share));
        }

        var tolerance = graph.Leaf(Source.Tolerance);
        return (next, graph.Divide(error, graph.Multiply(Math.Max(1, values.Length), graph.Multiply(tolerance, tolerance))));
    }
}
