using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>An order for one step's operations that needs few registers, and how many vectors then fit in flight.</summary>
internal sealed class Schedule
{
    private const int MostVectors = 8;

    private readonly CompiledModel model;

    public Schedule(CompiledModel model, IReadOnlyList<Node> updates)
    {
        this.model = model;
        var reached = Node.Reach(updates, model.IsInLoop);
        var waiting = reached.FindAll(node => model.IsInLoop(node) && node.Operation is not null);
        var users = waiting.SelectMany(user => user.Arguments.Distinct().Select(argument => (argument, user)))
            .ToLookup(use => use.argument, use => use.user);
        var (done, results) = (new HashSet<Node>(), updates.ToHashSet());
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

        Shared = reached.Count(node => !model.IsInLoop(node) && !node.DependsOn(model.Lanes));
    }

    public List<Node> Operations { get; } = [];

    /// <summary>The most registers that one vector needs beyond its slots.</summary>
    public int Temporaries { get; } = 1;

    /// <summary>Scalars and tables, which all vectors read.</summary>
    public int Shared { get; }

    private int FreeRegisters => InstructionSet.Registers - Math.Min(Shared, InstructionSet.Registers / 4) - 1;

    /// <summary>As many vectors as the registers hold, or fewer where that pads less of the last block.</summary>
    public int VectorsFor(int lanes, SimdWidth width)
    {
        var hasCalls = Operations.Any(node => node.Operation is { } operation && operation.IsLibraryCall());
        var most = hasCalls ? 1 : Math.Clamp((FreeRegisters - Temporaries) / model.Recurrence.Slots.Count, 1, MostVectors);
        most = Tuning.Vectors ?? most;
        var needed = (int)Math.Ceiling((double)lanes / InstructionSet.LanesOf(width));
        var blocks = (needed + most - 1) / most;
        return (needed + blocks - 1) / blocks;
    }

    /// <summary>How many of the vectors can take each operation side by side, which is easiest for the CPU to overlap.</summary>
    public int Abreast(int vectors) =>
        Tuning.Abreast ?? Math.Clamp((FreeRegisters - vectors * model.Recurrence.Slots.Count) / Temporaries, 1, vectors);
}

internal static class Tuning
{
    public static readonly int? Vectors = Get("T_VECTORS");
    public static readonly int? Abreast = Get("T_ABREAST");
    public static readonly int? Rows = Get("T_ROWS");

    private static int? Get(string name) => int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : null;
}
