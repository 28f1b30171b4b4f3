using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>A recurrence with draws, sorted into what all particles share and what each works out for itself. Thread-safe.</summary>
internal sealed class ParticleModel
{
    /// <summary>Enough for a sampler to fill its vectors with the lanes that need a second try.</summary>
    public const int MostBlockLanes = Sampler.MostLanes;

    /// <summary>In a smaller block, calling a sampler would take longer than its draws.</summary>
    private const int LeastBlockLanes = 64;

    /// <summary>A block's slots and parameters should take no more than this, so that its frame stays in the second-level cache.</summary>
    private const int MostBlockBytes = 128 << 10;

    /// <summary>Roughly what it takes to resample and load a value for eight particles, in <see cref="Operations.Cycles"/>.</summary>
    private const double CyclesToKeep = 20;

    private readonly Memo<(SimdWidth, int BlockLanes), ParticleProgram> programs = new();

    /// <param name="source">It has fixed steps and no warm-up, and its observer leaves slot 0 alone.</param>
    /// <param name="varying">The axes of which each particle has its own value.</param>
    public ParticleModel(Recurrence source, Dependence varying, Readings? readings = null)
    {
        if (source.WarmUp is not null || source.Main.RepeatsWhile is not null)
        {
            throw new ArgumentException("Particles take fixed steps, from time 0.", nameof(source));
        }

        static bool IsDrawn(Constraint constraint) => constraint.Value.DependsOn(Dependence.State);

        Readings = readings ?? new([], []);
        DrawnConstraints = [.. source.Constraints.Where(IsDrawn)];
        Compiled = CompiledModel.ForParticles(
            source with { Constraints = [.. source.Constraints.Where(constraint => !IsDrawn(constraint))], Values = [] },
            varying,
            OtherRoots);

        var derived = Compiled.Operands.Where(Compiled.IsComputedByBlock).ToList();
        var operations = Node.Reach(derived, Compiled.IsComputedByBlock, keeps: Compiled.IsComputedByBlock);
        KeepsDerivedValues = operations.Sum(node => node.Operation!.Value.Cycles()) > CyclesToKeep * derived.Count;

        var fittingLanes = MostBlockBytes / sizeof(double) / (source.Slots.Count + derived.Count);
        BlockLanes = Math.Clamp(fittingLanes / LeastBlockLanes * LeastBlockLanes, LeastBlockLanes, MostBlockLanes);
    }

    public CompiledModel Compiled { get; }

    public Readings Readings { get; }

    /// <summary>The bounds of the initial values that are drawn.</summary>
    public IReadOnlyList<Constraint> DrawnConstraints { get; }

    public IEnumerable<Node> DrawnValues => DrawnConstraints.Select(constraint => constraint.Value);

    /// <summary>
    /// Whether what follows from a particle's own parameters, such as the weights of a delay, is slow to work out. The particles then
    /// carry it along until their parameters change. Else it is worked out whenever they advance. That changes no digit.
    /// </summary>
    public bool KeepsDerivedValues { get; }

    /// <summary>How many particles are best taken together. That changes no digit.</summary>
    public int BlockLanes { get; }

    /// <summary>What its frame computes besides the slots and the parameters' bounds.</summary>
    public IEnumerable<Node> OtherRoots => [.. DrawnValues, .. Readings.AtStart, .. Readings.AfterRow];

    public ParticleProgram ProgramFor(SimdWidth width, int blockLanes) =>
        programs.Get((width, blockLanes), () => new(this, InstructionSet.For(width), blockLanes));
}

/// <summary>Formulas of the slots, without draws, that are worked out only on the rows where they are asked for.</summary>
/// <param name="AtStart">On row 0.</param>
/// <param name="AfterRow">The same on any later row, with the tables' entries for its last step.</param>
internal sealed record Readings(IReadOnlyList<Node> AtStart, IReadOnlyList<Node> AfterRow);
