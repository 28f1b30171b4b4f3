using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Reorders a long step so that an operation seldom comes straight after its arguments. A CPU looks only a few dozen operations ahead,
/// so by itself it overlaps few of the rows of a matrix.
/// </summary>
internal static class Interleaver
{
    /// <summary>How many positions after its last argument an operation should come.</summary>
    private const int Distance = 4;

    /// <summary>Looking further ahead would only keep more values waiting.</summary>
    private const int Window = 64;

    /// <param name="operations">In an order of evaluation.</param>
    public static List<Node> Spread(List<Node> operations)
    {
        // An operation that has no position yet counts as last, so that nothing which reads it is chosen.
        var positions = operations.ToDictionary(node => node, _ => int.MaxValue - Distance);
        var waiting = new List<Node>(operations);
        var order = new List<Node>(operations.Count);
        while (waiting.Count > 0)
        {
            var chosen = 0;
            var soonest = int.MaxValue;
            for (var place = 0; place < Math.Min(Window, waiting.Count) && soonest > order.Count; place++)
            {
                var ready = 0;
                foreach (var argument in waiting[place].Arguments)
                {
                    ready = positions.TryGetValue(argument, out var position) ? Math.Max(ready, position + Distance) : ready;
                }

                if (ready < soonest)
                {
                    soonest = ready;
                    chosen = place;
                }
            }

            positions[waiting[chosen]] = order.Count;
            order.Add(waiting[chosen]);
            waiting.RemoveAt(chosen);
        }

        return order;
    }
}
