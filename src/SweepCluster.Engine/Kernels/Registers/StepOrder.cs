using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>One thing that a step does in each vector: it computes an operation, copies a slot's old value, or writes a slot.</summary>
/// <param name="Slot">The slot that is given the node's value, if any.</param>
/// <param name="Reads">All that it may load.</param>
internal sealed record StepTask(Node Node, int? Slot, List<Node> Reads);

/// <summary>Puts the writes of the slots among a step's operations.</summary>
internal static class StepOrder
{
    /// <summary>
    /// A slot is written as soon as its new value is known and its old one has been read for the last time. An old value that another
    /// slot is to take is copied before all else.
    /// </summary>
    public static List<StepTask> Of(CompiledModel model, List<Node> operations, IReadOnlyList<Node> updates)
    {
        var computed = operations.ConvertAll(node => new StepTask(node, null, ReadBy(node, model)));

        // For an operation, and for a slot's old value, how many operations must be done first.
        var awaited = new Dictionary<Node, int>();
        for (var done = 1; done <= computed.Count; done++)
        {
            awaited[computed[done - 1].Node] = done;
            computed[done - 1].Reads.FindAll(node => node.IsSlot).ForEach(slot => awaited[slot] = done);
        }

        var slots = model.Recurrence.Slots;
        var order = new List<StepTask>();
        var writes = new List<StepTask>?[computed.Count + 1];
        for (var slot = 0; slot < slots.Count; slot++)
        {
            var update = updates[slot];
            if (update == slots[slot])
            {
                continue;
            }

            if (update.IsSlot && !order.Exists(copy => copy.Node == update))
            {
                order.Add(new(update, null, []));
            }

            var wait = Math.Max(awaited.GetValueOrDefault(slots[slot]), update.IsSlot ? 0 : awaited.GetValueOrDefault(update));
            (writes[wait] ??= []).Add(new(update, slot, [update]));
        }

        order.AddRange(writes[0] ?? []);
        for (var done = 1; done <= computed.Count; done++)
        {
            order.Add(computed[done - 1]);
            order.AddRange(writes[done] ?? []);
        }

        return order;
    }

    // A comparison is made again where it is used.
    private static List<Node> ReadBy(Node operation, CompiledModel model)
    {
        List<Node> reads = [.. operation.Arguments];
        foreach (var argument in operation.Arguments)
        {
            if (model.IsInLoop(argument) && argument.Operation?.IsComparison() == true)
            {
                reads.AddRange(argument.Arguments);
            }
        }

        return reads;
    }
}
