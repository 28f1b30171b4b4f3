using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Keeps a step's values in no more locals than there are registers. When those run out, it spills the value whose next use is
/// furthest off (Belady's rule). A position is an instruction's number within the step.
/// </summary>
/// <remarks>Left to spill by itself, the JIT stores more, and to places on the stack that straddle cache lines.</remarks>
internal sealed class RegisterAllocator(ILGenerator il, InstructionSet instructions, SpillArea memory, int registers)
{
    private readonly List<VirtualRegister> held = [];
    private readonly Stack<LocalBuilder> freeLocals = [];

    /// <summary>How many references to locals it has written.</summary>
    public int References { get; private set; }

    /// <summary>Loads a value into a register, if it is read again later and no other value must be stored to make room.</summary>
    public void Prefetch(VirtualRegister value, int position)
    {
        if (value.Local is not null || value.Reload is null || value.ReadAfter(position) is not { } next)
        {
            return;
        }

        var hasRoom = held.Count + 1 < registers;
        if (hasRoom || (FurthestNextUse() is { Reload: not null } victim && victim.Reads.Peek() > next))
        {
            Load(value);
            Store(value);
        }
    }

    public void Load(VirtualRegister value)
    {
        References++;
        if (value.Local is { } local)
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else
        {
            value.Reload!();
        }
    }

    /// <summary>Moves a value from the stack to a register, and leaves another register free for the next.</summary>
    public void Store(VirtualRegister value)
    {
        References++;
        value.Local = freeLocals.TryPop(out var local) ? local : il.DeclareLocal(instructions.Vector);
        il.Emit(OpCodes.Stloc, value.Local);
        held.Add(value);
        if (value.Reads.Count == 0)
        {
            Release(value);
        }
        else if (held.Count == registers)
        {
            Spill(FurthestNextUse());
        }
    }

    /// <summary>Notes that one read of a value is over, and frees its register and its cell after the last.</summary>
    public void NoteRead(VirtualRegister value)
    {
        value.Reads.Dequeue();
        if (value.Reads.Count == 0)
        {
            Release(value);
            if (value.Cell is { } cell)
            {
                memory.Free(cell);
            }
        }
    }

    private VirtualRegister FurthestNextUse() => held.MaxBy(value => value.Reads.Peek())!;

    private void Spill(VirtualRegister value)
    {
        if (value.Reload is null)
        {
            var cell = memory.TakeCell();
            References++;
            memory.Store(cell, () => Load(value));
            value.Cell = cell;
            value.Reload = () => memory.Load(cell);
        }

        Release(value);
    }

    private void Release(VirtualRegister value)
    {
        if (value.Local is { } local)
        {
            freeLocals.Push(local);
            held.Remove(value);
            value.Local = null;
        }
    }
}

/// <summary>A node's value in one vector of a block, while a step is being written.</summary>
internal sealed class VirtualRegister
{
    /// <summary>The positions at which it is still to be read, in order.</summary>
    public Queue<int> Reads { get; } = [];

    public LocalBuilder? Local { get; set; }

    /// <summary>Loads it from memory, or from the local of its slot or table. Null if only its register holds it.</summary>
    public Action? Reload { get; set; }

    /// <summary>The cell that it was spilled to, if any.</summary>
    public int? Cell { get; set; }

    public int? ReadAfter(int position)
    {
        foreach (var read in Reads)
        {
            if (read > position)
            {
                return read;
            }
        }

        return null;
    }
}
