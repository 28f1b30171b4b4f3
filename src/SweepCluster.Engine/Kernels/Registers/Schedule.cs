using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>Orders one step's operations to need few registers, and works out how many vectors then fit in a block.</summary>
internal sealed class Schedule
{
    /// <summary>Enough to hide the latency of two multipliers. More only makes blocks harder to drop.</summary>
    private const int MostVectors = 6;

    /// <summary>With fewer vectors in flight than this, a step waits for its own results.</summary>
    private const int BusyVectors = 4;

    /// <summary>A long step has enough to overlap within itself, and each further vector would only be more to compile.</summary>
    private const int MostOperationsInBlock = 400;

    private readonly int slots;
    private readonly int changedSlots;

    // Each table that the step reads has a register, which all vectors share.
    private readonly int tables;

    // The most registers that one vector needs beside its slots.
    private readonly int temporaries = 1;

    public Schedule(CompiledModel model, IReadOnlyList<Node> updates)
    {
        slots = model.Recurrence.Slots.Count;
        changedSlots = updates.Where((update, slot) => update != model.Recurrence.Slots[slot]).Count();
        var reached = Node.Reach(updates, model.IsInLoop);
        var waiting = reached.FindAll(node => model.IsInLoop(node) && node.Operation is not null);
        var users = waiting.SelectMany(user => user.Arguments.Distinct().Select(argument => (argument, user)))
            .ToLookup(use => use.argument, use => use.user);
        var done = new HashSet<Node>();
        var results = updates.ToHashSet();
        var live = 0;

        bool IsLastUse(Node value, Node last) =>
            model.IsInLoop(value) && !results.Contains(value) && users[value].All(user => user == last || done.Contains(user));
        bool FreesRegister(Node node) => node.Arguments.Any(argument => IsLastUse(argument, node));
        bool IsReady(Node node) =>
            !done.Contains(node) && node.Arguments.All(a => a.Operation is null || !model.IsInLoop(a) || done.Contains(a));

        // In the order written, except that an operation which frees a register goes as soon as it can.
        foreach (var first in waiting)
        {
            var ready = new Stack<Node>([first]);
            while (ready.TryPop(out var node))
            {
                if (!done.Add(node))
                {
                    continue;
                }

                Operations.Add(node);
                live += 1 - node.Arguments.Distinct().Count(argument => IsLastUse(argument, node));
                temporaries = Math.Max(temporaries, live);
                var neighbours = node.Arguments.Where(model.IsInLoop).Append(node).SelectMany(value => users[value]);
                foreach (var user in neighbours.Where(user => IsReady(user) && FreesRegister(user)))
                {
                    ready.Push(user);
                }
            }
        }

        tables = reached.Count(model.IsTable);
    }

    public List<Node> Operations { get; } = [];

    private int FreeRegisters => InstructionSet.Registers - Math.Min(tables, InstructionSet.Registers / 4);

    /// <summary>The registers that a step's values may have. The JIT needs one more within an operation.</summary>
    public int RegistersForValues => FreeRegisters - 1;

    /// <summary>How many vectors a block should have.</summary>
    public int MostInFlight
    {
        get
        {
            if (Operations.Exists(node => node.Operation!.Value.IsLibraryCall()))
            {
                return 1;
            }

            var inMemory = Math.Min(MostVectors, MostOperationsInBlock / Math.Max(1, Operations.Count));
            return MostInRegisters >= BusyVectors ? MostWithLossInMemory : Math.Max(MostInRegisters, inMemory);
        }
    }

    private int MostInRegisters => VectorsThatFit(slots);

    // Nothing in a step waits for the loss. So where registers are nearly enough, it stays in memory and more vectors fit.
    private int MostWithLossInMemory => VectorsThatFit(Math.Max(1, slots - 1));

    /// <summary>How many slots of so many vectors must wait in memory between two steps: none, the loss, or all.</summary>
    public int SlotsInMemory(int vectors) => vectors switch
    {
        _ when vectors <= MostInRegisters && slots + temporaries <= FreeRegisters => 0,
        _ when MostInRegisters >= BusyVectors && vectors <= MostWithLossInMemory => 1,
        _ => slots,
    };

    /// <summary>How many vectors can take each operation one after another, which is easiest for the CPU to overlap.</summary>
    public int InterleavedVectors(int vectors)
    {
        var inRegisters = slots - SlotsInMemory(vectors);
        if (inRegisters > 0)
        {
            return Math.Clamp((FreeRegisters - 1 - vectors * inRegisters) / temporaries, 1, vectors);
        }

        // The slots are in memory anyway, so being one register short at the peak costs less than having nothing to overlap.
        var needed = Math.Max(1, changedSlots + temporaries - 1);

        // Two vectors share each weight that is loaded, which pays for spilling about half of their values.
        var least = needed <= 1.25 * FreeRegisters ? 2 : 1;
        return Math.Min(Math.Max(FreeRegisters / needed, least), vectors);
    }

    private int VectorsThatFit(int registersEach) => Math.Clamp((FreeRegisters - temporaries) / registersEach, 1, MostVectors);
}
