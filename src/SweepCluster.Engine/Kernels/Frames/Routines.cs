using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Computes a run of fragments for one block. The operands, of which there is at least one, are byte offsets into the frame.
/// </summary>
/// <param name="length">For a routine that works in strips, how many bytes of each cell to compute. Others ignore it.</param>
internal unsafe delegate void Routine(byte* frame, int* operands, int* end, nint length);

/// <summary>
/// The small loops that large models are made of, for one size of block. Each is compiled once in a process. Thread-safe.
/// </summary>
internal sealed class Routines
{
    /// <summary>A process that serves many models starts afresh after this many, so that its memory stays bounded.</summary>
    private const int MostKept = 10_000;

    private static readonly Memo<string, Routines> BySize = new();

    private readonly Memo<string, Routine> byShape = new(MostKept);
    private readonly InstructionSet instructions;
    private readonly int vectors;
    private readonly bool hasStrips;

    private Routines(InstructionSet instructions, int vectors, bool hasStrips)
    {
        this.hasStrips = hasStrips;
        this.instructions = instructions;
        this.vectors = vectors;
    }

    /// <summary>How many sums go side by side. Their totals take three quarters of the registers.</summary>
    public int SumsPerSet => Math.Min(8, InstructionSet.Registers * 3 / 4 / vectors);

    /// <param name="vectors">Those of a whole cell, or of a strip.</param>
    /// <param name="hasStrips">Whether cells are long, so that each fragment is a loop over strips of them.</param>
    public static Routines For(InstructionSet instructions, int vectors, bool hasStrips = false) =>
        BySize.Get($"{instructions.Lanes} {vectors} {hasStrips}", () => new(instructions, vectors, hasStrips));

    /// <inheritdoc cref="RoutineEmitter.Formula"/>
    public Routine Formula(FormulaFragment example, Func<Node, bool> isUniform) =>
        Make(example.Shape, emitter => emitter.Formula(example, isUniform));

    /// <inheritdoc cref="RoutineEmitter.Copy"/>
    public Routine Copy(bool fromUniform) => Make($"copy {fromUniform}", emitter => emitter.Copy(fromUniform));

    /// <inheritdoc cref="RoutineEmitter.Sums"/>
    public Routine Sums(SumSet example, Func<Node, bool> isUniform) => Make(example.Shape, emitter => emitter.Sums(example, isUniform));

    private Routine Make(string shape, Action<RoutineEmitter> write) => byShape.Get(shape, () =>
    {
        // A delegate is called quickest when it has a target, so the method takes one that it ignores.
        Type[] parameters = [typeof(Routines), typeof(byte*), typeof(int*), typeof(int*), typeof(nint)];
        var method = new DynamicMethod($"SweepKernel {shape}", null, parameters, typeof(Routines), skipVisibility: true)
        {
            InitLocals = false,
        };
        write(new(method.GetILGenerator(), instructions, vectors, hasStrips));
        return method.CreateDelegate<Routine>(this);
    });
}
