using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SweepCluster.Engine.Grids;

/// <summary>Halves boxes again and again, drops each whose least possible loss is beyond its bound, and selects what is left.</summary>
/// <remarks>
/// A box is cut across the side that promises most, by what earlier cuts have gained. If the cut gains far less than another side
/// promises, it is taken back, since a needless cut doubles all the work beneath it.
/// </remarks>
/// <param name="sides">In the order of a box's.</param>
/// <param name="fewPoints">A box of no more points than this is simulated sooner than it is cut.</param>
internal sealed class Sieve(BoxEvaluator evaluator, BoxSides[] sides, Selection selection, double fewPoints)
{
    /// <summary>Setting up a row takes about as long as simulating this many points.</summary>
    private const int RowPoints = 32;

    /// <summary>A cut stands if it gains this share of what the next best side promises.</summary>
    private const double Enough = 0.5;

    /// <summary>The share of a cut's gain that the other sides add to their promise, since one loose side hides another.</summary>
    private const double Uncovered = 0.25;

    private readonly List<Box> open = [];
    private readonly Box[] halves = new Box[BoxEvaluator.Batch];
    private readonly Box[] wholes = new Box[BoxEvaluator.Batch / 2];
    private readonly int[] cutSides = new int[BoxEvaluator.Batch / 2];
    private List<Box> waiting = [];
    private Side tile;

    /// <summary>Selects every point of some outer combinations that may be wanted.</summary>
    /// <param name="boxes">All that hold such points. They are replaced by what is left of them for the other combinations.</param>
    /// <param name="budget">The cycles after which it stops cutting, and selects all that it has not ruled out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sift(List<Box> boxes, Side outer, double budget)
    {
        waiting = boxes;
        tile = outer;
        var all = CollectionsMarshal.AsSpan(boxes);
        var others = 0;
        foreach (ref var box in all)
        {
            if (!box.Sides[Box.Outer].Meets(tile))
            {
                all[others++] = box;
            }
            else if (Measure(ref box))
            {
                open.Add(box);
            }
        }

        CollectionsMarshal.SetCount(boxes, others);
        for (var end = evaluator.Cycles + budget; open.Count > 0;)
        {
            var count = CutSome(mayCut: evaluator.Cycles < end);
            if (count > 0)
            {
                evaluator.Bound(halves.AsSpan(0, 2 * count), sides);
            }

            for (var cut = 0; cut < count; cut++)
            {
                Judge(ref wholes[cut], cutSides[cut], halves.AsSpan(2 * cut, 2));
            }
        }
    }

    /// <summary>Brings a box's bounds up to date, and returns whether it may still hold a wanted point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Measure(ref Box box)
    {
        for (var side = 0; side < Box.SideCount; side++)
        {
            if (!sides[side].Measure(ref box.Sides[side]))
            {
                return false;
            }
        }

        return !box.IsRuledOut;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CutSome(bool mayCut)
    {
        var count = 0;
        while (open.Count > 0 && count < wholes.Length)
        {
            var box = open[^1];
            open.RemoveAt(open.Count - 1);
            var blocks = selection.BlocksIn(box.Sides[Box.Lanes].Range);
            if (!mayCut || (box.Rows == 1 && blocks == 1) || box.Rows * (RowPoints + (double)blocks * selection.BlockLanes) <= fewPoints)
            {
                Select(box);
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

    /// <summary>A part that the profiles rule out is marked by an infinite least loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Box Part(Box box, int side, int first, int last)
    {
        box.Sides[side] = new(first, last);
        box.Least = sides[side].Measure(ref box.Sides[side]) ? box.Least : double.PositiveInfinity;
        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Select(Box box)
    {
        ref var outer = ref box.Sides[Box.Outer];
        if (outer.First < tile.First || outer.Last > tile.Last)
        {
            waiting.Add(box);
        }

        outer = new(Math.Max(outer.First, tile.First) - tile.First, Math.Min(outer.Last, tile.Last) - tile.First);
        selection.Add(box.Sides[Box.Lanes].Range, box.Sides[Box.Late].Range, outer.Range);
    }

    /// <summary>The side that promises most, or of those that promise the same, the longest. It is -1 if none can be cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestSide(in Box box, int except)
    {
        var best = -1;
        var mostPromise = double.NegativeInfinity;
        var longest = 0;
        for (var side = 0; side < Box.SideCount; side++)
        {
            var promise = box.Sides[side].Promise;
            var length = side == Box.Lanes ? selection.BlocksIn(box.Sides[side].Range) : box.Sides[side].Count;
            if (side != except && box.Sides[side].Count > 1 && (promise > mostPromise || (promise == mostPromise && length > longest)))
            {
                best = side;
                mostPromise = promise;
                longest = length;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(ref Box whole, int cutSide, Span<Box> parts)
    {
        var gap = whole.Gap;
        var gain = gap - (parts[0].Gap + parts[1].Gap) / 2;
        var rival = BestSide(whole, except: cutSide);
        if (rival >= 0 && gain < Enough * Math.Min(whole.Sides[rival].Promise, gap / 2))
        {
            whole.Sides[cutSide].Promise = gain;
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
                each.Promise = side == cutSide ? gain : each.Promise + Uncovered * (gap - part.Gap);
            }

            (part.Sides[Box.Outer].Meets(tile) ? open : waiting).Add(part);
        }
    }
}
