using System.Collections.Concurrent;
using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Computes a run of fragments for one block. The operands, of which there is at least one, are byte offsets into the frame.
/// </summary>
internal unsafe delegate void Routine(byte* frame, int* operands, int* end);

/// <summary>
/// The small loops that large models are made of, for one size of block. Each is compiled once in a process. Thread-safe.
/// </summary>
internal sealed class Routines
{
    /// <summary>A process that serves many models starts afresh after this many, so that its memory stays bounded.</summary>
    private const int MostKept = 10_000;

    private static readonly ConcurrentDictionary<string, Routines> BySize = [];

    private readonly ConcurrentDictionary<string, Lazy<Routine>> made = [];
    private readonly InstructionSet instructions;
    private readonly int vectors;

    private Routines(InstructionSet instructions, int vectors)
    {
        this.instructions = instructions;
        this.vectors = vectors;
    }

    public int BlockLanes => vectors * instructions.Lanes;

    /// <summary>How many sums go side by side. Their totals take three quarters of the registers.</summary>
    public int SumsAbreast => Math.Min(8, InstructionSet.Registers * 3 / 4 / vectors);

    public static Routines For(InstructionSet instructions, int vectors) =>
        BySize.GetOrAdd($"{instructions.Lanes} {vectors}", _ => new(instructions, vectors));

    /// <inheritdoc cref="RoutineEmitter.Formula"/>
    public Routine Formula(FormulaFragment example, Func<Node, bool> isUniform)
    {
        var operation = example.Operations[0].Operation!.Value;
        return operation.IsLibraryCall()
            ? LaneByLane(operation, Array.ConvertAll(example.Inputs, input => isUniform(input) ? 0 : 1))
            : Make(example.Shape, emitter => emitter.Formula(example, isUniform));
    }

    /// <inheritdoc cref="RoutineEmitter.Copy"/>
    public Routine Copy(bool fromUniform) => Make($"copy {fromUniform}", emitter => emitter.Copy(fromUniform));

    /// <inheritdoc cref="RoutineEmitter.Sums"/>
    public Routine Sums(SumSet example, Func<Node, bool> isUniform) => Make(example.Shape, emitter => emitter.Sums(example, isUniform));

    /// <param name="strides">For each input, 0 if it is uniform and otherwise 1.</param>
    private unsafe Routine LaneByLane(Operation operation, int[] strides)
    {
        var lanes = BlockLanes;
        var inputs = strides.Length;
        var firstStride = strides[0];
        var secondStride = strides[^1];
        return (frame, operands, end) =>
        {
            for (; operands < end; operands += inputs + 1)
            {
                var first = (double*)(frame + operands[0]);
                var second = (double*)(frame + operands[inputs - 1]);
                var result = (double*)(frame + operands[inputs]);
                for (var lane = 0; lane < lanes; lane++)
                {
                    result[lane] = operation.Apply(first[lane * firstStride], second[lane * secondStride], 0);
                }
            }
        };
    }

    private Routine Make(string shape, Action<RoutineEmitter> write)
    {
        if (made.TryGetValue(shape, out var known))
        {
            return known.Value;
        }

        if (made.Count >= MostKept)
        {
            made.Clear();
        }

        return made.GetOrAdd(shape, new Lazy<Routine>(() => Compile(shape, write))).Value;
    }

    private Routine Compile(string shape, Action<RoutineEmitter> write)
    {
        // A delegate is called quickest when it has a target, so the method takes one that it ignores.
        Type[] parameters = [typeof(Routines), typeof(byte*), typeof(int*), typeof(int*)];
        var method = new DynamicMethod($"SweepKernel {shape}", null, parameters, typeof(Routines), skipVisibility: true)
        {
            InitLocals = false,
        };
        write(new(method.GetILGenerator(), instructions, vectors));
        return method.CreateDelegate<Routine>(this);
    }
}
