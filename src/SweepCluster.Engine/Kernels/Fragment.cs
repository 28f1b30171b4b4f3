using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A piece of a large step that reads its inputs from memory, works in registers and stores one value.</summary>
internal abstract class Fragment
{
    /// <summary>Equal for fragments that one loop can compute, since they differ only in where their values are.</summary>
    public abstract string Shape { get; }

    public required Node Result { get; init; }

    public required Node[] Inputs { get; init; }
}

/// <summary>A few operations. It has each input once.</summary>
internal sealed class FormulaFragment(string shape) : Fragment
{
    public override string Shape => shape;

    /// <summary>In order of evaluation, with the result last.</summary>
    public required Node[] Operations { get; init; }
}

/// <summary>
/// A long sum of values times weights that are the same in every lane, such as a row of a contact matrix. Its inputs are the values
/// in order, and then what it starts from, if anything.
/// </summary>
internal sealed class SumFragment : Fragment
{
    /// <summary>The weight of a value that is simply added. It belongs to no graph.</summary>
    public static readonly Node Plus = new() { Id = -1, Constant = 1 };

    /// <summary>The weight of a value that is simply subtracted. It belongs to no graph.</summary>
    public static readonly Node Minus = new() { Id = -2, Constant = -1 };

    public override string Shape => "sum";

    public required Node[] Weights { get; init; }

    /// <summary>How many products, from the first, are rounded before they are added. The others are fused.</summary>
    public required int Rounded { get; init; }

    public ReadOnlySpan<Node> Values => Inputs.AsSpan(0, Weights.Length);

    public int Fused => Weights.Length - Rounded;

    /// <summary>Null where it starts with its first product.</summary>
    public Node? Start => Inputs.Length > Weights.Length ? Inputs[^1] : null;
}
