using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>One step of the Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980).</summary>
internal static class DormandPrince
{
    /// <summary>The stage at which the rates are examined. It is at 8/9 of the step, where no formula is likely to vanish.</summary>
    private const int ExaminedStage = 4;

    /// <summary>Bounds the error that the clearance adds to the estimate, as a share of the clearance times the rate's change.</summary>
    private const double ErrorOfShift = 0.05;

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

    /// <param name="values">The states, and then each flow's amount so far.</param>
    /// <param name="clearance">How far the first and last stages keep from the step's ends, at which a rate may jump.</param>
    public static TrialValue[] Step(Equations equations, Period period, Node[] values, Node time, Node length, Node clearance)
    {
        var graph = equations.Graph;
        var clocks = new List<Node>();
        var slopes = new List<Node[]>();
        Node Change(double[] weights, int value) => graph.Multiply(
            length,
            weights.Index().Where(weight => weight.Item != 0)
                .Select(weight => graph.Multiply(weight.Item, slopes[weight.Index][value])).Aggregate(graph.Add));

        // A state whose rate is constant within a step keeps time, so what is made from it is a formula of time too, and keeps clear
        // of the step's end.
        Node[] OnTheClock(Node[] states)
        {
            var first = new TimeFormulas(graph, slopes[0], clocks[0]);
            Node Moved(Node rate, int i) => first.ShapeOf(rate) == TimeShape.PiecewiseConstant && rate != graph.Zero
                ? graph.Add(values[i], graph.Multiply(rate, graph.Subtract(clocks[^1], time)))
                : states[i];
            return [.. slopes[0].Select(Moved)];
        }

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
            clocks.Add(graph.Add(time, offset));
            var states = slopes.Count >= ExaminedStage ? OnTheClock(next) : next;
            slopes.Add(equations.Rates(equations.At(clocks[^1], period, states)));
        }

        var rates = slopes[ExaminedStage];
        var formulas = new TimeFormulas(graph, rates, clocks[ExaminedStage]);
        var unresolved = new UnresolvedChange(graph, formulas, new(clocks[0], clocks[^1]));
        var cancellation = Cancellation.ErrorsOf(graph, rates, formulas.Clock);
        Node OverStep(Node? rate) => rate is null ? graph.Zero : graph.Multiply(length, rate);

        // A step so short that it has no room for its whole clearance gets no allowance, or it could pass a pole.
        var shift = graph.If(graph.Less(graph.Multiply(8, clearance), length), graph.Multiply(ErrorOfShift, clearance), graph.Zero);
        Node OfClearance(int i) =>
            formulas.NamesTime(rates[i]) ? graph.Multiply(shift, graph.Abs(graph.Subtract(slopes[^1][i], slopes[0][i]))) : graph.Zero;
        return
        [
            .. values.Select((value, i) => new TrialValue(
                Before: value,
                After: next[i],
                StartRate: slopes[0][i],
                EndRate: slopes[^1][i],
                Truncation: Change(ErrorWeights, i),
                Unresolved: OverStep(unresolved.Of(rates[i])),
                Rounding: graph.Add(OverStep(cancellation[i]), OfClearance(i)))),
        ];
    }
}

/// <summary>A state or a flow's amount in a step that is being tried, with three parts of its error.</summary>
/// <param name="Truncation">The difference between the solutions of the two orders.</param>
/// <param name="Unresolved">What the stages may have missed: see <see cref="UnresolvedChange"/>.</param>
/// <param name="Rounding">What no step can avoid, from <see cref="Cancellation"/> and from the clearance.</param>
internal sealed record TrialValue(Node Before, Node After, Node StartRate, Node EndRate, Node Truncation, Node Unresolved, Node Rounding);
