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

    // Each outer combination has one more row, which holds all that its others do.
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

    public bool Has(int outer) => hasRow[outer * (lates + 1) + lates];

    /// <summary>The first late combination from a place on that has a block to simulate, or -1.</summary>
    public int NextLate(int outer, int from) =>
        hasRow.AsSpan(outer * (lates + 1) + from, lates - from).IndexOf(true) is >= 0 and var skipped ? from + skipped : -1;

    public ReadOnlySpan<bool> Blocks(int outer) => Blocks(outer, lates);

    public ReadOnlySpan<bool> Blocks(int outer, int late) => isChosen.AsSpan((outer * (lates + 1) + late) * blocks, blocks);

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
            Choose(outer * (lates + 1) + lates, first, count);
            for (var late = (int)lateRange.First; late < lateRange.End; late++)
            {
                Choose(outer * (lates + 1) + late, first, count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(int row, int firstBlock, int count)
    {
        hasRow[row] = true;
        isChosen.AsSpan(row * blocks + firstBlock, count).Fill(true);
    }
}
