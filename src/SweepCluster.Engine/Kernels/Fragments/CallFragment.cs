using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>One node that ready-made vector code computes for a whole block, such as a draw.</summary>
internal sealed class CallFragment : Fragment
{
    /// <summary>All calls have one shape, so that those which do not depend on each other come together between two kernels.</summary>
    public static CallFragment Of(Node node) => new() { Shape = "call", Inputs = node.Arguments, Results = [node] };
}
