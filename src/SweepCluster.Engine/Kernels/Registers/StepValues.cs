using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Keeps a step's values in no more locals than there are registers. When those run out, the value that is wanted last gives way.
/// </summary>
/// <remarks>Left to spill by itself, the JIT stores more, and to places on the stack that straddle cache lines.</remarks>
internal sealed class StepValues(ILGenerator il, InstructionSet instructions, BlockMemory memory, int registers)
{
    private readonly List<StepValue> held = [];
    private readonly Stack<LocalBuilder> freeLocals = [];

    /// <summary>How many instructions that name a local it has written.</summary>
    public int References { get; private set; }

    /// <summary>Brings a value that a turn reads into a local, if it is read again and no other value must be stored for that.</summary>
    public void Fetch(StepValue value, int turn)
    {
        if (value.Local is not null || value.Reload is null || value.ReadAfter(turn) is not { } next)
        {
            return;
        }

        if (held.Count + 1 < registers || (WantedLast() is { Reload: not null } rival && rival.Reads.Peek() > next))
        {
            Load(value);
            Keep(value);
        }
    }

    public void Load(StepValue value)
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

    /// <summary>Takes a value from the stack, and leaves a register free for the next.</summary>
    public void Keep(StepValue value)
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
            Evict(WantedLast());
        }
    }

    /// <summary>Notes that one read of a value is over, and frees its places after the last.</summary>
    public void NoteRead(StepValue value)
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

    private StepValue WantedLast()
    {
        var last = held[0];
        foreach (var value in held)
        {
            last = value.Reads.Peek() > last.Reads.Peek() ? value : last;
        }

        return last;
    }

    private void Evict(StepValue value)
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

    private void Release(StepValue value)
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
internal sealed class StepValue
{
    /// <summary>The turns at which it is still to be read, in order.</summary>
    public Queue<int> Reads { get; } = [];

    public LocalBuilder? Local { get; set; }

    /// <summary>Loads it from where it lies outside the step's locals, if it does.</summary>
    public Action? Reload { get; set; }

    /// <summary>The cell that it was moved to for want of a register, if any.</summary>
    public int? Cell { get; set; }

    public int? ReadAfter(int turn)
    {
        foreach (var read in Reads)
        {
            if (read > turn)
            {
                return read;
            }
        }

        return null;
    }
}
