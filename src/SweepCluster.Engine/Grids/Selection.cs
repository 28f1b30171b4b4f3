using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>The blocks of lanes to simulate in each row of a tile. A row is one outer combination with one late combination.</summary>
internal sealed class Selection
{
    /// <summary>The most blocks over all rows. A larger tile is taken in parts.</summary>
    private const int MostBlocks = 1 << 16;

    private readonly int blocks;
    private readonly int lates;

    // Each outer combination has an extra row, which is the union of its others.
    private readonly bool[] isChosen;
    private readonly bool[] hasRow;

    public Selection(Tiling tiling, int blockLanes)
    {
        BlockLanes = blockLanes;
        blocks = (int)(tiling.LaneCut.Size + blockLanes - 1) / blockLanes;
        lates = (int)tiling.LateCut.Size;
        Capacity = (int)Math.Clamp(MostBlocks / blocks / lates, 1, tiling.OuterCut.Size);
        hasRow = new bool[Capacity * (lates + 1)];
        isChosen = new bool[hasRow.Length * blocks];
    }

    public int BlockLanes { get; }

    /// <summary>How many outer combinations it has room for.</summary>
    public int Capacity { get; }

    public bool IsEmpty { get; private set; } = true;

    public bool Has(int outer) => hasRow[RowOf(outer, lates)];

    /// <summary>The first late combination from a place on that has a block to simulate, or -1.</summary>
    public int NextLate(int outer, int from)
    {
        var skipped = hasRow.AsSpan(RowOf(outer, from), lates - from).IndexOf(true);
        return skipped < 0 ? -1 : from + skipped;
    }

    public ReadOnlySpan<bool> Blocks(int outer) => Blocks(outer, lates);

    public ReadOnlySpan<bool> Blocks(int outer, int late) => isChosen.AsSpan(RowOf(outer, late) * blocks, blocks);

    public int BlocksIn(Piece lanes) => (int)(lanes.End - 1) / BlockLanes - (int)lanes.First / BlockLanes + 1;

    public void Clear()
    {
        if (!IsEmpty)
        {
            Array.Clear(isChosen);
            Array.Clear(hasRow);
            IsEmpty = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Piece lanes, Piece lateRange, Piece outerRange)
    {
        IsEmpty = false;
        var first = (int)lanes.First / BlockLanes;
        var count = BlocksIn(lanes);
        for (var outer = (int)outerRange.First; outer < outerRange.End; outer++)
        {
            Choose(RowOf(outer, lates), first, count);
            for (var late = (int)lateRange.First; late < lateRange.End; late++)
            {
                Choose(RowOf(outer, late), first, count);
            }
        }
    }

    private int RowOf(int outer, int late) => outer * (lates + 1) + late;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(int row, int firstBlock, int count)
    {
        hasRow[row] = true;
        isChosen.AsSpan(row * blocks + firstBlock, count).Fill(true);
    }
}
