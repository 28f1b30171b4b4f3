using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Writes a node's operation for one vector, and leaves its value on the IL stack. Every kernel's arithmetic comes from here.
/// </summary>
/// <param name="load">Puts an argument's value on the stack.</param>
/// <param name="isOpen">Whether the arguments of an argument can be loaded too.</param>
internal sealed class OperationEmitter(ILGenerator il, InstructionSet instructions, Action<Node> load, Func<Node, bool> isOpen)
{
    public void Compute(Node node)
    {
        Action Argument(int index) => () => load(node.Arguments[index]);
        Action Number(double value) => () => instructions.Constant(il, value);
        Action Truth(int index) => () => Choose(node.Arguments[index], Number(1), Number(0));

        switch (node.Operation!.Value)
        {
            case Operation.If when NativeChoice(node) is { } method:
                Argument(1)();
                Argument(2)();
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
            case var arithmetic:
                Array.ForEach(node.Arguments, load);
                instructions.Arithmetic(il, arithmetic);
                break;
        }
    }

    // On x86 the native minimum and maximum are just these choices: the second operand where they are equal or either is NaN.
    private string? NativeChoice(Node choice)
    {
        if (!X86Base.IsSupported
            || choice.Arguments is not [{ Operation: Operation.Less, Arguments: [var a, var b] } condition, var then, var other]
            || !isOpen(condition))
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
        if (condition.Operation?.IsComparison() == true && isOpen(condition))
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
        if (InstructionSet.MaskMethod(comparison.Operation) is { } mask)
        {
            Select(mask, then, otherwise);
        }
        else
        {
            // "Not equal" has no method, so it is "equal" with the branches swapped.
            Select(nameof(OneLane.Equals), otherwise, then);
        }
    }

    private void Select(string mask, Action whereSet, Action elsewhere)
    {
        instructions.Call(il, mask);
        whereSet();
        elsewhere();
        instructions.Call(il, nameof(OneLane.ConditionalSelect), 3);
    }
}
