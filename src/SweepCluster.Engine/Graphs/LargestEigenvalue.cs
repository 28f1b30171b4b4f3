using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Graphs;

/// <summary>The largest eigenvalue of a matrix of formulas, as a function of the leaves that they are made from.</summary>
/// <remarks>It works out the entries itself. As lane arrays, those of 100 groups would take 90 MB for each operation.</remarks>
internal sealed class LargestEigenvalue : Subroutine
{
    private readonly NodeList original;

    // A copy of the entries, in which argument i is axis i.
    private readonly Graph own = new();
    private readonly Node[] axes;
    private readonly Node[] entries;
    private readonly PointProgram program;
    private readonly Memo<int, Subroutine> slopes = new();

    /// <param name="matrix">Row after row.</param>
    /// <param name="leaves">Every leaf that the matrix is made from.</param>
    public LargestEigenvalue(Node[] matrix, Node[] leaves)
    {
        original = new(matrix);
        axes = [.. leaves.Select((_, argument) => own.Leaf(Source.Axis, argument))];
        entries = own.Copy(matrix, leaves.Zip(axes).ToDictionary());
        program = new(entries);
    }

    public override double At(ReadOnlySpan<double> arguments) => RootAt(arguments).Value;

    public override Subroutine SlopeBy(int argument) =>
        slopes.Get(argument, () => new Slope(this, new(Differentiator.Partials(own.Fork(), entries, axes[argument]))));

    /// <summary>A matrix is unfolded in many scopes, and must give one node in all.</summary>
    public override bool Equals(object? obj) => obj is LargestEigenvalue other && original.Equals(other.original);

    public override int GetHashCode() => original.GetHashCode();

    private PerronRoot RootAt(ReadOnlySpan<double> arguments) => new(program.Run(leaves: null, arguments));

    private sealed class Slope(LargestEigenvalue of, PointProgram slopesOfEntries) : Subroutine
    {
        public override double At(ReadOnlySpan<double> arguments) =>
            of.RootAt(arguments).Slope(slopesOfEntries.Run(leaves: null, arguments));

        public override Subroutine SlopeBy(int argument) => throw new NotSupportedException("An eigenvalue has only a first derivative.");
    }
}
