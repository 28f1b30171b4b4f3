using System.Runtime.CompilerServices;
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
    private readonly bool[] isLateOpen;
    private readonly bool[] isOpen;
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
        isLateOpen = new bool[tiling.LateCut.Size];
        isOpen = new bool[isLateOpen.Length];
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
        var rows = isOpen.AsSpan(0, outerHolds[0] == 0 ? 0 : piece.Count);
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] = isLateOpen[row] & (lateHolds[row] != 0);
        }

        return (rows.Count(true), rows.IndexOf(true), rows.LastIndexOf(true));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(Piece piece)
    {
        late = piece;
        evaluator.Lanes = Wide.RoundUp(piece.Count);
        Array.Fill(isLateOpen, true);
        foreach (var axis in tiling.Late.Axes)
        {
            var values = evaluator.LaneAxis(axis);
            for (var row = 0; row < piece.Count; row++)
            {
                tiling.Late.Decode(piece.First + row, indices);
                values[row] = grid.Values[axis][indices[axis]];
                isLateOpen[row] &= ruledOut is null || !ruledOut[grid.FirstEntries[axis] + indices[axis]];
            }
        }
    }
}
