using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Numerics;
using static SweepCluster.Engine.Sampling.Lanes;

namespace SweepCluster.Engine.Sampling;

/// <summary>
/// The numbers of the lanes that still need some work. The next pass gathers them into full vectors, so that a few slow lanes do not
/// hold up the rest.
/// </summary>
/// <remarks>A pass keeps its queue in a local variable, and so in registers.</remarks>
internal unsafe struct LaneQueue(Workspace workspace)
{
    private const ulong EveryByte = 0x0101010101010101;

    /// <summary>For each set of signs, the numbers of its bits, one in a byte.</summary>
    private static readonly PinnedBuffer<ulong> SetBits = ListSetBits();

    private readonly ulong* setBits = SetBits.Start;

    public byte* Items { get; } = (byte*)workspace.Column();

    public int Count { get; set; }

    /// <summary>Whether its items are the first lanes, with none left out and no padding, so that a column needs no gathering.</summary>
    public readonly bool IsDense
    {
        [MethodImpl(Inline)]
        get => Count > 0 && Count % Vector256<byte>.Count == 0 && Items[Count - 1] == Count - 1;
    }

    public readonly LaneReader Reader
    {
        [MethodImpl(Inline)]
        get => new(Items, IsDense);
    }

    [MethodImpl(Inline)]
    public readonly LaneQueue Emptied() => this with { Count = 0 };

    /// <summary>Adds the true lanes of a mask, for the vector at <paramref name="first"/> in a column.</summary>
    [MethodImpl(Inline)]
    public void Add(Doubles mask, nint first)
    {
        var signs = Signs(mask);
        Unsafe.WriteUnaligned(Items + Count, setBits[signs] + (ulong)first * EveryByte);
        Count += BitOperations.PopCount(signs);
    }

    /// <summary>Takes the items that a copy of it has gained, but for those in the padding of a column of some length.</summary>
    [MethodImpl(Inline)]
    public void Close(int added, int length)
    {
        Count = added;
        while (Count > 0 && Items[Count - 1] >= length)
        {
            Count--;
        }

        Pad();
    }

    /// <summary>Repeats the last item to fill four vectors, so that no pass meets a lane that is not meant for it.</summary>
    [MethodImpl(Inline)]
    private readonly void Pad()
    {
        if (Count > 0)
        {
            Vector256.Create(Items[Count - 1]).Store(Items + Count);
        }
    }

    /// <summary>Keeps the items at the places that another queue lists.</summary>
    [MethodImpl(Pass)]
    public void Keep(in LaneQueue places)
    {
        byte* items = Items, at = places.Items;
        for (nint i = 0, count = places.Count; i < count; i++)
        {
            items[i] = items[at[i]];
        }

        Count = places.Count;
        Pad();
    }

    /// <summary>Writes a value for each item to that item's lane of a column.</summary>
    [MethodImpl(Pass)]
    public readonly void Scatter(double* values, double* column)
    {
        if (IsDense)
        {
            Buffer.MemoryCopy(values, column, Count * sizeof(double), Count * sizeof(double));
            return;
        }

        var items = Items;
        for (nint i = 0, count = Count; i < count; i++)
        {
            column[items[i]] = values[i];
        }
    }

    private static PinnedBuffer<ulong> ListSetBits()
    {
        var table = new PinnedBuffer<ulong>(1 << Doubles.Count);
        for (var signs = 1; signs < 1 << Doubles.Count; signs++)
        {
            table.Start[signs] = table.Start[signs & (signs - 1)] << 8 | (uint)BitOperations.TrailingZeroCount(signs);
        }

        return table;
    }
}

/// <summary>Reads a column's entries at the lanes of a <see cref="LaneQueue"/>.</summary>
internal readonly unsafe struct LaneReader(byte* items, bool isDense)
{
    /// <summary>Those of one vector's worth of items, from the one at <paramref name="first"/>.</summary>
    [MethodImpl(Inline)]
    public Doubles Read(double* column, nint first) => isDense ? Load(column + first) : Gather(column, items + first);
}
