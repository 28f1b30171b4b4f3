using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>One step of the classical fourth-order Runge-Kutta method.</summary>
/// <remarks>Draws, and so the flows of random transitions, are made at its first stage and hold through it.</remarks>
internal static class RungeKutta
{
    /// <summary>The states after the step, and then what each flow has gained in it.</summary>
    public static Node[] Step(Equations equations, Node[] states, Node length, Func<Stage, Node[], Scope> during)
    {
        var graph = equations.Graph;
        Node Part(double share) => graph.Multiply(share, length);
        Node[] Along(double share, Node[] rates) =>
            [.. states.Zip(rates, (value, rate) => graph.Add(value, graph.Multiply(Part(share), rate)))];

        // Most CPUs add in units of their own, so adding the slopes in pairs is quicker than weighing each. Signs stay outside.
        Node Pair(Node a, Node b) => a.Operation == Operation.Negate && b.Operation == Operation.Negate
            ? graph.Negate(graph.Add(a.Arguments[0], b.Arguments[0]))
            : graph.Add(a, b);

        var k1 = equations.Rates(during(Stage.Early, states));
        var k2 = equations.Rates(during(Stage.Middle, Along(0.5, k1)));
        var k3 = equations.Rates(during(Stage.Middle, Along(0.5, k2)));
        var k4 = equations.Rates(during(Stage.Late, Along(1, k3)));
        var amounts = equations.Model.IsRandom ? new Amounts(graph, k1, length) : null;
        var next = new Node[k1.Length];
        for (var i = 0; i < next.Length; i++)
        {
            var from = i < states.Length ? states[i] : graph.Zero;
            if (amounts is not null && k1[i] == k2[i] && k1[i] == k4[i])
            {
                next[i] = graph.Add(from, amounts.Of(k1[i]));
                continue;
            }

            var withMiddle = graph.Add(from, graph.Multiply(Part(1.0 / 3), Pair(k2[i], k3[i])));
            next[i] = graph.Add(withMiddle, graph.Multiply(Part(1.0 / 6), Pair(k1[i], k4[i])));
        }

        return next;
    }
}
