using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>A delay in continuous time, as differential equations that any kind of step can integrate.</summary>
/// <remarks>
/// Let p(t, a) be the outflow at time t + a that is due to the inflow up to time t. It obeys ∂p/∂t = ∂p/∂a + inflow × density(a), and
/// the outflow is p(t, 0). That is solved by the discontinuous Galerkin method with upwind fluxes. The range of a is cut into cells, in
/// each of which p is a parabola, held as its Legendre moments q₀, q₁ and q₂:
/// <code>
/// leaving = (q₀ - 3q₁ + 5q₂) / width
/// q₀' = arriving - leaving,  q₁' = arriving + leaving - 2q₀ / width,  q₂' = arriving - leaving - 6q₁ / width
/// </code>
/// Each also gains the inflow times that moment of the density. The total, the mean and the variance of the delay are then exact
/// whatever the cells. These stretch with the delay, so one number of them serves any arguments.
/// </remarks>
internal sealed class ContinuousDelay : IDelayLine
{
    /// <summary>Equal cells up to three standard deviations past the mean.</summary>
    private const int BodyCells = 12;

    /// <summary>Cells after those, each twice as wide as the last. What lies beyond still counts in the moments of the final one.</summary>
    private const int TailCells = 5;

    /// <summary>Runge-Kutta steps of the fourth order are stable only if a cell is at least 4.26 of them wide.</summary>
    private const double StepsInCell = 4.5;

    /// <summary>Stands for infinity, at which the partial moments would be 0 times infinity.</summary>
    private const double FarEnd = 1e30;

    private readonly Graph graph;
    private readonly Node[] perWidth;

    // For each cell, the three moments of the delay's density in it.
    private readonly Node[][] entering;

    /// <param name="fineness">How many times as many cells as usual.</param>
    /// <param name="step">The longest fixed step, or 0 where steps adapt.</param>
    public ContinuousDelay(Graph graph, Distribution distribution, Node[] arguments, int fineness, Node step)
    {
        this.graph = graph;
        var standard = distribution.Standard;
        var (first, second) = PartialMoments.Of(standard);
        Node[] shape = [.. distribution.ToStandard.Select(argument => graph.Call(argument, arguments))];
        Node[] UpTo(Node x) => [.. new[] { standard.Cumulative, first, second }.Select(moment => graph.Call(moment, [.. shape, x]))];

        // The chance of a negative delay goes to a delay of 0.
        var canBeNegative = graph.Call(standard.Lowest, shape).Constant is not >= 0;
        Node[] below = canBeNegative ? [graph.Zero, .. UpTo(graph.Zero)[1..]] : [graph.Zero, graph.Zero, graph.Zero];
        Node[] whole = [graph.One, .. UpTo(graph.Constant(FarEnd))[1..]];
        var mean = graph.Subtract(whole[1], below[1]);
        var variance = graph.Larger(graph.Subtract(graph.Subtract(whole[2], below[2]), graph.Multiply(mean, mean)), graph.Zero);
        var body = graph.Add(mean, graph.Multiply(3, graph.Apply(Operation.Sqrt, variance)));
        var unit = graph.Larger(graph.Multiply(1.0 / (BodyCells * fineness), body), graph.Multiply(StepsInCell, step));

        var cells = (BodyCells + TailCells) * fineness;
        perWidth = new Node[cells];
        entering = new Node[cells][];
        var start = 0.0;
        for (var cell = 0; cell < cells; cell++)
        {
            var width = Math.Pow(2, Math.Max(0, cell + 1 - BodyCells * fineness) / (double)fineness);
            var upTo = cell == cells - 1 ? whole : UpTo(graph.Multiply(start + width, unit));
            perWidth[cell] = graph.Divide(graph.Constant(1 / width), unit);
            entering[cell] = Legendre([.. upTo.Zip(below, graph.Subtract)], graph.Multiply(2, perWidth[cell]), 2 * start / width + 1);
            start += width;
            below = upTo;
        }
    }

    /// <summary>The cells' moments, then the excess of <see cref="Outflow"/> so far, and then the sum of any negative inflow.</summary>
    public int Length => 3 * entering.Length + 2;

    /// <remarks>
    /// Beside a sudden change the parabolas dip a little below 0, where no rate and no mean of a count may be. So unless the inflow has
    /// been negative the outflow stays at 0 there, and that excess is taken from the outflow that follows.
    /// </remarks>
    public Node Outflow(Node[] held)
    {
        var (excess, negativeInflow) = (held[^2], held[^1]);
        var net = graph.Subtract(Leaving(held, 0), graph.Multiply(perWidth[0], excess));
        return graph.If(graph.Less(negativeInflow, graph.Zero), net, graph.Apply(Operation.Max, net, graph.Zero));
    }

    public Node[] Advance(Node[] held, Node inflow)
    {
        var rates = new List<Node>();
        for (var cell = 0; cell < entering.Length; cell++)
        {
            Node Drift(double factor, int moment) => graph.Multiply(graph.Multiply(factor, perWidth[cell]), held[3 * cell + moment]);

            var leaving = Leaving(held, cell);
            var arriving = cell + 1 < entering.Length ? Leaving(held, cell + 1) : graph.Zero;
            var gain = graph.Subtract(arriving, leaving);
            Node[] moving = [gain, graph.Subtract(graph.Add(arriving, leaving), Drift(2, 0)), graph.Subtract(gain, Drift(6, 1))];
            rates.AddRange(moving.Zip(entering[cell], (rate, share) => graph.Add(rate, graph.Multiply(share, inflow))));
        }

        return [.. rates, graph.Subtract(Outflow(held), Leaving(held, 0)), graph.Apply(Operation.Min, inflow, graph.Zero)];
    }

    /// <summary>The moments of 1, ξ and (3ξ² - 1) / 2 from those of 1, a and a², where ξ = scale × a - shift.</summary>
    private Node[] Legendre(Node[] moments, Node scale, double shift)
    {
        var scaled = graph.Multiply(scale, moments[1]);
        var ofLine = graph.Subtract(scaled, graph.Multiply(shift, moments[0]));
        var ofSquare = graph.Subtract(
            graph.Multiply(graph.Multiply(scale, scale), moments[2]), graph.Multiply(shift, graph.Add(scaled, ofLine)));
        return [moments[0], ofLine, graph.Subtract(graph.Multiply(1.5, ofSquare), graph.Multiply(0.5, moments[0]))];
    }

    /// <summary>A cell's parabola at its near end.</summary>
    private Node Leaving(Node[] held, int cell) => graph.Multiply(
        perWidth[cell],
        graph.Add(graph.Subtract(held[3 * cell], graph.Multiply(3, held[3 * cell + 1])), graph.Multiply(5, held[3 * cell + 2])));
}
