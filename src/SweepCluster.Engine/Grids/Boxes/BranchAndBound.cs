using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SweepCluster.Engine.Grids;

/// <summary>Bisects boxes, drops each whose lower bound is above its threshold, and selects the small ones that are left.</summary>
/// <remarks>
/// A box is cut across the side with the greatest expected gain, which is learnt from earlier cuts. A cut that gains far less than
/// another side is expected to is undone, since a needless cut doubles all the work beneath it.
/// </remarks>
/// <param name="sides">In the order of a box's.</param>
/// <param name="fewPoints">A box of no more points than this is quicker to simulate than to cut.</param>
internal sealed class BranchAndBound(BoxEvaluator evaluator, BoxSides[] sides, Selection selection, double fewPoints)
{
    /// <summary>Setting up a row takes about as long as simulating this many points.</summary>
    private const int RowPoints = 32;

    /// <summary>A cut is kept if it gains this share of the next best side's expected gain.</summary>
    private const double LeastGain = 0.5;

    /// <summary>The share of a cut's gain that is added to the other sides' expected gains, since one wide side masks another.</summary>
    private const double SharedGain = 0.25;

    private readonly List<Box> open = [];
    private readonly Box[] halves = new Box[BoxEvaluator.Batch];
    private readonly Box[] wholes = new Box[BoxEvaluator.Batch / 2];
    private readonly int[] cutSides = new int[BoxEvaluator.Batch / 2];

    // The boxes that reach beyond the present tile, and that tile's outer combinations.
    private List<Box> deferred = [];
    private Side tile;

    /// <summary>Selects every point of some outer combinations that may be wanted.</summary>
    /// <param name="boxes">All that hold such points. They are replaced by what is left of them for the other combinations.</param>
    /// <param name="budget">The cycles after which it stops cutting, and selects all that it has not ruled out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Select(List<Box> boxes, Side outer, double budget)
    {
        deferred = boxes;
        tile = outer;
        var all = CollectionsMarshal.AsSpan(boxes);
        var others = 0;
        foreach (ref var box in all)
        {
            if (!box.Sides[Box.Outer].Overlaps(tile))
            {
                all[others++] = box;
            }
            else if (UpdateThreshold(ref box))
            {
                open.Add(box);
            }
        }

        CollectionsMarshal.SetCount(boxes, others);
        var end = evaluator.Cycles + budget;
        while (open.Count > 0)
        {
            var count = CutSome(mayCut: evaluator.Cycles < end);
            if (count > 0)
            {
                evaluator.Bound(halves.AsSpan(0, 2 * count), sides);
            }

            for (var cut = 0; cut < count; cut++)
            {
                KeepOrUndo(ref wholes[cut], cutSides[cut], halves.AsSpan(2 * cut, 2));
            }
        }
    }

    /// <summary>Brings a box's thresholds up to date, and returns whether it may still hold a wanted point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool UpdateThreshold(ref Box box)
    {
        for (var side = 0; side < Box.SideCount; side++)
        {
            if (!sides[side].UpdateThreshold(ref box.Sides[side]))
            {
                return false;
            }
        }

        return !box.IsRuledOut;
    }

    /// <summary>Cuts a batch of open boxes into halves, and returns how many it has cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CutSome(bool mayCut)
    {
        var count = 0;
        while (open.Count > 0 && count < wholes.Length)
        {
            var box = open[^1];
            open.RemoveAt(open.Count - 1);
            var blocks = selection.BlocksIn(box.Sides[Box.Lanes].Range);
            var isOneBlock = box.Rows == 1 && blocks == 1;
            var points = box.Rows * (RowPoints + (double)blocks * selection.BlockLanes);
            if (!mayCut || isOneBlock || points <= fewPoints)
            {
                SelectBox(box);
                continue;
            }

            var side = BestSide(box, except: -1);
            var middle = sides[side].MiddleOf(box.Sides[side]);
            halves[2 * count] = Part(box, side, box.Sides[side].First, middle - 1);
            halves[2 * count + 1] = Part(box, side, middle, box.Sides[side].Last);
            wholes[count] = box;
            cutSides[count++] = side;
        }

        return count;
    }

    /// <summary>A part that the profiles rule out is marked by an infinite lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Box Part(Box box, int side, int first, int last)
    {
        box.Sides[side] = new(first, last);
        box.LowerBound = sides[side].UpdateThreshold(ref box.Sides[side]) ? box.LowerBound : double.PositiveInfinity;
        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SelectBox(Box box)
    {
        ref var outer = ref box.Sides[Box.Outer];
        if (outer.First < tile.First || outer.Last > tile.Last)
        {
            deferred.Add(box);
        }

        outer = new(Math.Max(outer.First, tile.First) - tile.First, Math.Min(outer.Last, tile.Last) - tile.First);
        selection.Add(box.Sides[Box.Lanes].Range, box.Sides[Box.Late].Range, outer.Range);
    }

    /// <summary>The side with the greatest expected gain, and on a tie the longest. It is -1 if none can be cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestSide(in Box box, int except)
    {
        var best = -1;
        var mostGain = double.NegativeInfinity;
        var longest = 0;
        for (var side = 0; side < Box.SideCount; side++)
        {
            var gain = box.Sides[side].ExpectedGain;
            var length = side == Box.Lanes ? selection.BlocksIn(box.Sides[side].Range) : box.Sides[side].Count;
            var isBetter = gain > mostGain || (gain == mostGain && length > longest);
            if (isBetter && side != except && box.Sides[side].Count > 1)
            {
                best = side;
                mostGain = gain;
                longest = length;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepOrUndo(ref Box whole, int cutSide, Span<Box> parts)
    {
        var gap = whole.Gap;
        var gain = gap - (parts[0].Gap + parts[1].Gap) / 2;
        var runnerUp = BestSide(whole, except: cutSide);
        if (runnerUp >= 0 && gain < LeastGain * Math.Min(whole.Sides[runnerUp].ExpectedGain, gap / 2))
        {
            whole.Sides[cutSide].ExpectedGain = gain;
            open.Add(whole);
            return;
        }

        foreach (ref var part in parts)
        {
            if (part.IsRuledOut)
            {
                continue;
            }

            for (var side = 0; side < Box.SideCount; side++)
            {
                ref var each = ref part.Sides[side];
                each.ExpectedGain = side == cutSide ? gain : each.ExpectedGain + SharedGain * (gap - part.Gap);
            }

            (part.Sides[Box.Outer].Overlaps(tile) ? open : deferred).Add(part);
        }
    }
}
