using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Where a <see cref="FormulaKernel"/> finds a value or leaves one.</summary>
/// <param name="Area">Which of the pointers that the kernel is given.</param>
/// <param name="Index">Counted in vectors, or in doubles if it is uniform.</param>
/// <param name="IsUniform">Whether one double serves all lanes.</param>
internal readonly record struct MemoryCell(int Area, int Index, bool IsUniform = false);

/// <summary>Works out some formulas for one vector of lanes, from memory to memory. Thread-safe.</summary>
/// <remarks>No result may overwrite an input.</remarks>
internal sealed unsafe class FormulaKernel
{
    /// <summary>The area in which a long kernel hands values from one of its methods to the next.</summary>
    public const int Scratch = 0;

    /// <summary>The JIT stops inlining and keeping values in registers in much longer methods.</summary>
    private const int OperationsInMethod = 250;

    private readonly Method[] methods;

    /// <param name="cellOf">Where a node's value is given, or null if it must be computed.</param>
    public FormulaKernel(InstructionSet instructions, IEnumerable<(Node Formula, MemoryCell To)> results, Func<Node, MemoryCell?> cellOf)
    {
        var targets = results.ToLookup(result => result.Formula, result => result.To);
        bool IsComputed(Node node) => node.Constant is null && cellOf(node) is null;

        var order = Node.Reach(targets.Select(target => target.Key), IsComputed, keeps: node => IsComputed(node) || targets.Contains(node));
        Node[][] parts = [.. order.Chunk(OperationsInMethod)];
        var handedOn = new Dictionary<Node, MemoryCell>();
        foreach (var part in parts)
        {
            foreach (var earlier in part.Where(IsComputed).SelectMany(node => node.Arguments).Where(IsComputed).Except(part))
            {
                handedOn.TryAdd(earlier, new(Scratch, handedOn.Count));
            }
        }

        MemoryCell? Find(Node node) => handedOn.TryGetValue(node, out var cell) ? cell : cellOf(node);
        IEnumerable<MemoryCell> TargetsOf(Node node) =>
            handedOn.TryGetValue(node, out var cell) ? targets[node].Append(cell) : targets[node];
        methods = Array.ConvertAll(parts, part => Emit(instructions, part, IsComputed, Find, TargetsOf));
        ScratchCells = handedOn.Count;
    }

    private delegate void Method(double** areas);

    public int ScratchCells { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(double** areas)
    {
        foreach (var method in methods)
        {
            method(areas);
        }
    }

    private static Method Emit(
        InstructionSet instructions,
        Node[] nodes,
        Func<Node, bool> isComputed,
        Func<Node, MemoryCell?> find,
        Func<Node, IEnumerable<MemoryCell>> targetsOf)
    {
        var method = new DynamicMethod("SweepFormulas", null, [typeof(double**)], typeof(FormulaKernel), skipVisibility: true)
        {
            InitLocals = false,
        };
        var il = method.GetILGenerator();
        var values = new Dictionary<Node, LocalBuilder>();
        var areas = new Dictionary<int, LocalBuilder>();
        void LoadAddress(MemoryCell cell)
        {
            if (!areas.TryGetValue(cell.Area, out var area))
            {
                il.Emit(OpCodes.Ldarg_0);
                il.Offset(cell.Area * IntPtr.Size);
                il.Emit(OpCodes.Ldind_I);
                il.Emit(OpCodes.Stloc, areas[cell.Area] = area = il.DeclarePointer());
            }

            il.Emit(OpCodes.Ldloc, area);
            il.Offset(cell.Index * sizeof(double) * (cell.IsUniform ? 1 : instructions.Lanes));
        }

        void Load(Node node)
        {
            if (values.TryGetValue(node, out var local))
            {
                il.Emit(OpCodes.Ldloc, local);
            }
            else if (node.Constant is { } constant)
            {
                instructions.Constant(il, constant);
            }
            else if (find(node) is { IsUniform: true } uniform)
            {
                LoadAddress(uniform);
                il.Emit(OpCodes.Ldind_R8);
                instructions.Broadcast(il);
            }
            else
            {
                LoadAddress(find(node)!.Value);
                il.Emit(OpCodes.Ldobj, instructions.Vector);
            }
        }

        var operations = new OperationEmitter(il, instructions, Load, canLoadArguments: values.ContainsKey);
        void Compute(Node node)
        {
            if (VectorCalls.For(node.Operation, instructions) is { } call)
            {
                Load(node.Arguments[0]);
                il.Emit(OpCodes.Call, call);
            }
            else
            {
                operations.Compute(node);
            }
        }

        foreach (var node in nodes)
        {
            if (isComputed(node))
            {
                Compute(node);
                il.Emit(OpCodes.Stloc, values[node] = il.DeclareLocal(instructions.Vector));
            }

            foreach (var target in targetsOf(node))
            {
                LoadAddress(target);
                Load(node);
                il.Emit(OpCodes.Stobj, instructions.Vector);
            }
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Method>();
    }
}
