using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Writes a node's operation for one vector, and leaves its value on the IL stack. Every kernel's arithmetic comes from here.
/// </summary>
/// <param name="load">Puts an argument's value on the stack.</param>
/// <param name="canLoadArguments">Whether a comparison's arguments are at hand, so that it can be made again where it is used.</param>
internal sealed class OperationEmitter(ILGenerator il, InstructionSet instructions, Action<Node> load, Func<Node, bool> canLoadArguments)
{
    public void Compute(Node node)
    {
        Action Argument(int index) => () => load(node.Arguments[index]);
        Action Number(double value) => () => instructions.Constant(il, value);
        Action Truth(int index) => () => Choose(node.Arguments[index], Number(1), Number(0));

        switch (node.Operation!.Value)
        {
            case Operation.If when NativeMinOrMax(node) is { } method:
                load(node.Arguments[1]);
                load(node.Arguments[2]);
                instructions.Call(il, method);
                break;
            case Operation.If:
                Choose(node.Arguments[0], Argument(1), Argument(2));
                break;
            case Operation.And:
                Choose(node.Arguments[0], Truth(1), Number(0));
                break;
            case Operation.Or:
                Choose(node.Arguments[0], Number(1), Truth(1));
                break;
            case Operation.Not:
                Choose(node.Arguments[0], Number(0), Number(1));
                break;
            case var comparison when comparison.IsComparison():
                Compare(node, Number(1), Number(0));
                break;
            case Operation.Subroutine or Operation.BetaCdf or Operation.BetaCdfSlope:
                instructions.CallWithArray(il, node, load);
                break;
            case var arithmetic:
                Array.ForEach(node.Arguments, load);
                instructions.Arithmetic(il, arithmetic);
                break;
        }
    }

    // The minimum of x86 is exactly if(a < b, a, b): it gives the second operand on a tie or a NaN. So does the maximum.
    private string? NativeMinOrMax(Node choice)
    {
        if (!X86Base.IsSupported
            || choice.Arguments is not [{ Operation: Operation.Less, Arguments: [var a, var b] } condition, var then, var other]
            || !canLoadArguments(condition))
        {
            return null;
        }

        if (a == then && b == other)
        {
            return nameof(OneLane.MinNative);
        }

        return b == then && a == other ? nameof(OneLane.MaxNative) : null;
    }

    // A comparison is made where it is used, so that its mask never has to become a number.
    private void Choose(Node condition, Action then, Action otherwise)
    {
        if (condition.Operation?.IsComparison() == true && canLoadArguments(condition))
        {
            Compare(condition, then, otherwise);
            return;
        }

        load(condition);
        instructions.Constant(il, 0);
        Select(nameof(OneLane.Equals), otherwise, then);
    }

    private void Compare(Node comparison, Action then, Action otherwise)
    {
        Array.ForEach(comparison.Arguments, load);
        if (comparison.Operation == Operation.NotEqual)
        {
            // Vectors have no "not equal", so it is "equal" with the branches swapped.
            (then, otherwise) = (otherwise, then);
        }

        Select(MaskMethod(comparison.Operation), then, otherwise);
    }

    private static string MaskMethod(Operation? comparison) => comparison switch
    {
        Operation.Less => nameof(OneLane.LessThan),
        Operation.LessOrEqual => nameof(OneLane.LessThanOrEqual),
        Operation.Greater => nameof(OneLane.GreaterThan),
        Operation.GreaterOrEqual => nameof(OneLane.GreaterThanOrEqual),
        _ => nameof(OneLane.Equals),
    };

    private void Select(string mask, Action whereSet, Action elsewhere)
    {
        instructions.Call(il, mask);
        whereSet();
        elsewhere();
        instructions.Call(il, nameof(OneLane.ConditionalSelect), 3);
    }
}
