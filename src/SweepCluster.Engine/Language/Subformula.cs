using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>What <see cref="IndexBinder"/> knows of a part of a formula.</summary>
/// <param name="Start">Its first term. Its terms run up to those of the next part.</param>
internal sealed record Subformula(int Start)
{
    /// <summary>Its value, if it names nothing but indices.</summary>
    public double? Value { get; init; }

    /// <summary>Whether it has a <see cref="Value"/> that follows from an index.</summary>
    public bool IsOfIndices { get; init; }

    /// <summary>The one word of which it consists, which a comparison may read as a group.</summary>
    public Term.Name? Word { get; init; }

    public bool IsQuoted { get; init; }

    /// <summary>The index that this word names.</summary>
    public ArrayDimension? Index { get; init; }

    /// <summary>What is wrong with it, unless it is dropped or a comparison gives it a meaning.</summary>
    public JobException? Fault { get; init; }

    public bool IsZero => this is { IsOfIndices: true, Value: 0, Fault: null };

    public Subformula WithoutWord() => this with { Word = null, Index = null };
}
