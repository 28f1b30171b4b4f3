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
        var isRead = computed.SelectMany(task => task.Reads).Concat(updates).ToHashSet();
        computed.RemoveAll(task => !isRead.Contains(task.Node));

        // After how many operations a value is known, or a slot's old value has been read for the last time.
        var awaited = new Dictionary<Node, int>();
        for (var done = 1; done <= computed.Count; done++)
        {
            awaited[computed[done - 1].Node] = done;
            computed[done - 1].Reads.FindAll(node => node.IsSlot).ForEach(slot => awaited[slot] = done);
        }

        var slots = model.Recurrence.Slots;
        var order = new List<StepTask>();

        // By the number of operations that must come before them.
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

    // A comparison is made where it is used as a condition, so its arguments are read there. It needs no task of its own.
    private static List<Node> ReadBy(Node operation, CompiledModel model)
    {
        Node[] Compared(Node argument) => model.IsInLoop(argument) && argument.Operation?.IsComparison() == true ? argument.Arguments : [];

        var arguments = operation.Arguments;
        var isChoice = operation.Operation == Operation.If && Compared(arguments[0]).Length > 0;
        return [.. isChoice ? arguments[1..] : arguments, .. arguments.SelectMany(Compared)];
    }
}
