using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// The IL with which a <see cref="Routine"/> reads its operands one after another, and moves vectors between the frame and locals.
/// </summary>
/// <param name="stripBytes">For cells that are longer than a routine's vectors, the bytes of those vectors. Else null.</param>
internal sealed class FrameAccess(ILGenerator il, InstructionSet instructions, int? stripBytes)
{
    // The arguments, after the delegate's target.
    private static readonly OpCode LoadFrame = OpCodes.Ldarg_1;
    private static readonly OpCode LoadOperands = OpCodes.Ldarg_2;
    private static readonly OpCode LoadEnd = OpCodes.Ldarg_3;
    private const byte LengthArgument = 4;

    private readonly LocalBuilder cursor = il.DeclarePointer();

    // The frame's origin, moved on to the strip of lanes at hand.
    private readonly LocalBuilder? strip = stripBytes is null ? null : il.DeclarePointer();

    // How many operands have been read since the cursor last moved.
    private int read;

    /// <summary>The whole routine: a loop that ends when its body has read the last operand.</summary>
    public void Repeat(Action body)
    {
        il.Emit(LoadOperands);
        il.Emit(OpCodes.Stloc, cursor);
        RepeatUntil(() => il.Emit(LoadEnd), strip is null ? body : () => RepeatForStrips(strip, body));
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Reads a number of bytes, and then repeats a body until it has read that many of operands.</summary>
    public void RepeatForCountedOperands(Action body)
    {
        NextOperand();
        MoveCursor();
        il.Offset(cursor);
        var end = Keep(typeof(nint));
        RepeatUntil(() => il.Emit(OpCodes.Ldloc, end), body);
    }

    /// <summary>Chooses between two bodies that read no operand, by whether two places are the same.</summary>
    public void IfSame(LocalBuilder place, LocalBuilder other, Action then, Action otherwise)
    {
        var differ = il.DefineLabel();
        var end = il.DefineLabel();
        il.Emit(OpCodes.Ldloc, place);
        il.Emit(OpCodes.Ldloc, other);
        il.Emit(OpCodes.Bne_Un, differ);
        then();
        il.Emit(OpCodes.Br, end);
        il.MarkLabel(differ);
        otherwise();
        il.MarkLabel(end);
    }

    /// <summary>Reads an operand that is a place in the frame.</summary>
    public LocalBuilder NextPlace()
    {
        NextOperand();
        return Keep(typeof(nint));
    }

    public LocalBuilder Constant(double value)
    {
        instructions.Constant(il, value);
        return KeepVector();
    }

    public LocalBuilder Broadcast(LocalBuilder place, int index)
    {
        il.Emit(LoadFrame);
        il.Offset(place, index * sizeof(double));
        il.Emit(OpCodes.Ldind_R8);
        instructions.Broadcast(il);
        return KeepVector();
    }

    public LocalBuilder Load(LocalBuilder place, int vector)
    {
        AddressOf(place, vector);
        il.Emit(OpCodes.Ldobj, instructions.Vector);
        return KeepVector();
    }

    public void Store(LocalBuilder place, int vector, LocalBuilder value)
    {
        AddressOf(place, vector);
        il.Emit(OpCodes.Ldloc, value);
        il.Emit(OpCodes.Stobj, instructions.Vector);
    }

    /// <summary>Takes the vector on the stack into a new local.</summary>
    public LocalBuilder KeepVector() => Keep(instructions.Vector);

    private void AddressOf(LocalBuilder place, int vector)
    {
        if (strip is null)
        {
            il.Emit(LoadFrame);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, strip);
        }

        il.Offset(place, vector * instructions.Lanes * sizeof(double));
    }

    // Each strip reads the same operands again.
    private void RepeatForStrips(LocalBuilder origin, Action body)
    {
        il.Emit(OpCodes.Ldloc, cursor);
        var first = Keep(typeof(nint));
        il.Emit(LoadFrame);
        il.Emit(OpCodes.Stloc, origin);

        var top = il.DefineLabel();
        il.MarkLabel(top);
        il.Emit(OpCodes.Ldloc, first);
        il.Emit(OpCodes.Stloc, cursor);
        body();
        il.Advance(origin, stripBytes!.Value);
        il.Emit(OpCodes.Ldloc, origin);
        il.Emit(LoadFrame);
        il.Emit(OpCodes.Ldarg_S, LengthArgument);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Blt_Un, top);
    }

    private void RepeatUntil(Action loadEnd, Action body)
    {
        var top = il.DefineLabel();
        il.MarkLabel(top);
        body();
        MoveCursor();
        il.Emit(OpCodes.Ldloc, cursor);
        loadEnd();
        il.Emit(OpCodes.Blt_Un, top);
    }

    private void NextOperand()
    {
        il.Emit(OpCodes.Ldloc, cursor);
        il.Offset(read++ * sizeof(int));
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Conv_I);
    }

    private void MoveCursor()
    {
        il.Advance(cursor, read * sizeof(int));
        read = 0;
    }

    private LocalBuilder Keep(Type type)
    {
        var local = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }
}
