using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A piece of a large step that reads its inputs from memory, works in registers and stores its results.</summary>
internal abstract class Fragment
{
    /// <summary>Equal for fragments that one loop can compute, since they differ only in where their values are.</summary>
    public required string Shape { get; init; }

    public required Node[] Results { get; init; }

    public required Node[] Inputs { get; init; }
}
