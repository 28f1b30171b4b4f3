using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>One node that ready-made vector code computes for a whole block, such as a draw.</summary>
/// <remarks>Its inputs are the node's arguments, and for a binomial whose p is <c>1 - exp(x)</c> also x, which is log(1 - p).</remarks>
internal sealed class CallFragment : Fragment
{
    /// <summary>All calls have one shape, so that those which do not depend on each other come together between two kernels.</summary>
    public static CallFragment Of(Node node) =>
        new() { Shape = "call", Inputs = LogOfRest(node) is { } log ? [.. node.Arguments, log] : node.Arguments, Results = [node] };

    // What depends on the state is not hoisted, so the step has it in a cell for the call of exp.
    private static Node? LogOfRest(Node node) => node.Draw?.Distribution.Family == Family.Binomial
        && node.Arguments[1] is { Operation: Operation.Subtract, Arguments: [{ Constant: 1 }, { Operation: Operation.Exp } rest] }
        && rest.DependsOn(Dependence.State)
            ? rest.Arguments[0]
            : null;
}
