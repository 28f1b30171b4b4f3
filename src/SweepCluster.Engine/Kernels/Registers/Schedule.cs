using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>An order for one step's operations that needs few registers, and how many vectors then fit in flight.</summary>
internal sealed class Schedule
{
    /// <summary>Enough to hide the latency of two multipliers. More only makes blocks harder to drop.</summary>
    private const int MostVectors = 6;

    /// <summary>With fewer vectors in flight than this, a step waits for its own results.</summary>
    private const int BusyVectors = 4;

    /// <summary>A long step has enough to overlap within itself, and each further vector would only be more to compile.</summary>
    private const int MostOperationsInBlock = 400;

    private readonly CompiledModel model;
    private readonly int changedSlots;

    public Schedule(CompiledModel model, IReadOnlyList<Node> updates)
    {
        this.model = model;
        changedSlots = updates.Where((update, slot) => update != model.Recurrence.Slots[slot]).Count();
        var reached = Node.Reach(updates, model.IsInLoop);
        var waiting = reached.FindAll(node => model.IsInLoop(node) && node.Operation is not null);
        var users = waiting.SelectMany(user => user.Arguments.Distinct().Select(argument => (argument, user)))
            .ToLookup(use => use.argument, use => use.user);
        var done = new HashSet<Node>();
        var results = updates.ToHashSet();
        var live = 0;

        bool Dies(Node value, Node last) =>
            model.IsInLoop(value) && !results.Contains(value) && users[value].All(user => user == last || done.Contains(user));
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
                live += 1 - node.Arguments.Distinct().Count(argument => Dies(argument, node));
                Temporaries = Math.Max(Temporaries, live);
                var neighbours = node.Arguments.Where(model.IsInLoop).Append(node).SelectMany(value => users[value]);
                foreach (var user in neighbours.Where(user => IsReady(user) && user.Arguments.Any(argument => Dies(argument, user))))
                {
                    ready.Push(user);
                }
            }
        }

        Tables = reached.Count(node => !model.IsInLoop(node) && node.DependsOn(Dependence.Time));
    }

    public List<Node> Operations { get; } = [];

    /// <summary>The most registers that one vector needs beyond its slots.</summary>
    public int Temporaries { get; } = 1;

    /// <summary>How many tables a step reads. Each has a register that all vectors share.</summary>
    public int Tables { get; }

    private int FreeRegisters => InstructionSet.Registers - Math.Min(Tables, InstructionSet.Registers / 4);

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
            return MostInRegisters >= BusyVectors ? MostBesideLoss : Math.Max(MostInRegisters, inMemory);
        }
    }

    private int MostInRegisters => Math.Clamp((FreeRegisters - Temporaries) / model.Recurrence.Slots.Count, 1, MostVectors);

    // No step waits for the loss, so where the registers are nearly enough, it gives way to the states of more vectors.
    private int MostBesideLoss =>
        Math.Clamp((FreeRegisters - Temporaries) / Math.Max(1, model.Recurrence.Slots.Count - 1), 1, MostVectors);

    /// <summary>How many slots of so many vectors must wait in memory between two steps: none, the loss, or all.</summary>
    public int SlotsInMemory(int vectors) => vectors switch
    {
        _ when vectors <= MostInRegisters && model.Recurrence.Slots.Count + Temporaries <= FreeRegisters => 0,
        _ when MostInRegisters >= BusyVectors && vectors <= MostBesideLoss => 1,
        _ => model.Recurrence.Slots.Count,
    };

    /// <summary>How many of the vectors can take each operation side by side, which is easiest for the CPU to overlap.</summary>
    public int Abreast(int vectors)
    {
        // Where the slots are in memory anyway, to be one register short at the peak costs less than to have nothing to overlap.
        var inRegisters = model.Recurrence.Slots.Count - SlotsInMemory(vectors);
        var needed = Math.Max(1, changedSlots + Temporaries - 1);
        var abreast = inRegisters == 0 ? FreeRegisters / needed : (FreeRegisters - 1 - vectors * inRegisters) / Temporaries;

        // Two vectors share each weight, which pays for moving about half of their values through memory.
        var least = inRegisters == 0 && 4 * needed <= 5 * FreeRegisters ? 2 : 1;
        return Math.Min(Math.Max(abreast, least), vectors);
    }
}
