using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Finds the rows of a tile that keep the constraints and are not ruled out, for all late combinations at once.</summary>
internal sealed class RowFilter
{
    private readonly Grid grid;
    private readonly Tiling tiling;
    private readonly bool[]? ruledOut;
    private readonly Evaluator evaluator;
    private readonly Reading outerHolds;
    private readonly Reading lateHolds;
    private readonly int[] indices;

    // A bit for each late combination that no profile entry rules out, eight to a byte.
    private readonly byte[] lateOpen;
    private Piece late;

    public RowFilter(Grid grid, Tiling tiling, CompiledModel constraints, RegionInputs inputs, bool[]? ruledOut)
    {
        this.grid = grid;
        this.tiling = tiling;
        this.ruledOut = ruledOut;
        evaluator = new(constraints);
        evaluator.Bind(inputs);
        outerHolds = evaluator.Read(constraints.RowHolds);
        lateHolds = evaluator.Read(constraints.LaneHolds);
        indices = new int[grid.Axes.Count];
        lateOpen = new byte[Wide.RoundUp((int)tiling.LateCut.Size) / Wide.Count];
    }

    public double Cycles => evaluator.Cycles;

    /// <summary>How many rows of an outer combination are open, and the places of the first and the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Count, int First, int Last) Examine(Piece piece, long outer)
    {
        if (piece != late)
        {
            Load(piece);
        }

        if (!tiling.Outer.MoveTo(outer, indices, ruledOut, evaluator))
        {
            return default;
        }

        evaluator.Compute(Need.RowHolds);
        evaluator.Compute(Need.Start);
        var count = 0;
        var first = 0;
        var last = 0;
        for (var row = 0; row < piece.Count && outerHolds[0] != 0; row += Wide.Count)
        {
            var broken = (uint)Wide.IsFalse(lateHolds.From(row)).ExtractMostSignificantBits();
            var open = lateOpen[row / Wide.Count] & ~broken;
            if (open != 0)
            {
                first = count == 0 ? row + BitOperations.TrailingZeroCount(open) : first;
                last = row + BitOperations.Log2(open);
                count += BitOperations.PopCount(open);
            }
        }

        return (count, first, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(Piece piece)
    {
        late = piece;
        evaluator.Lanes = Wide.RoundUp(piece.Count);
        Array.Clear(lateOpen);
        for (var row = 0; row < piece.Count; row++)
        {
            tiling.Late.Decode(piece.First + row, indices);
            var isOpen = true;
            foreach (var axis in tiling.Late.Axes)
            {
                evaluator.LaneAxis(axis)[row] = grid.Values[axis][indices[axis]];
                isOpen &= ruledOut is null || !ruledOut[grid.FirstEntries[axis] + indices[axis]];
            }

            lateOpen[row / Wide.Count] |= (byte)(isOpen ? 1 << (row % Wide.Count) : 0);
        }
    }
}
