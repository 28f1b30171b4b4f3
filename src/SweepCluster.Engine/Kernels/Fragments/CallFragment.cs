using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>One node that ready-made vector code computes for a whole block, such as a draw.</summary>
/// <remarks>Its inputs are the node's arguments, and for a binomial whose p is <c>1 - exp(-x)</c> also the hazard x.</remarks>
internal sealed class CallFragment : Fragment
{
    /// <summary>All calls have one shape, so that those which do not depend on each other come together between two kernels.</summary>
    public static CallFragment Of(Node node) =>
        new() { Shape = "call", Inputs = HazardOf(node) is { } hazard ? [.. node.Arguments, hazard] : node.Arguments, Results = [node] };

    // The step has it in a cell already, as the input of another call.
    private static Node? HazardOf(Node node) =>
        node is { Draw.Distribution.Family: Family.Binomial, Arguments: [_, { Operation: Operation.ChanceOfHazard } chance, ..] }
            ? chance.Arguments[0]
            : null;
}
