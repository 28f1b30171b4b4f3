using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Walks tiles as a <see cref="Walker"/> does, but first rules out whole boxes of each.</summary>
internal sealed class BoxWalker
{
    /// <summary>A box is cut only while its points cost more than bounding this many boxes, were they simulated to the end.</summary>
    private const int FewBoxes = 32;

    /// <summary>A region's first tiles share no boxes. Bounds are still loose then, and a slab would be cut up too finely.</summary>
    private const int LeastLoneTiles = 256;
    private const int TilesALoneTile = 32;

    private readonly Grid grid;
    private readonly Tiling tiling;
    private readonly Walker walker;
    private readonly BoxEvaluator evaluator;
    private readonly Selection selection;
    private readonly RowFilter rows;
    private readonly BoxSides[] sides;
    private readonly Sieve sieve;
    private readonly Scout? scout;
    private readonly Slabs slabs = new();
    private readonly int[] indices;

    // The outer axes that vary within a slab, and those that do not.
    private readonly Subgrid wide;
    private readonly Subgrid narrow;

    // From one combination of the wide outer axes to the next, in combinations of all of them.
    private readonly long step;
    private readonly long loneTiles;

    /// <param name="isEager">Whether to cut boxes down to single blocks, and share them from the first tile on, whatever it costs.</param>
    public BoxWalker(Walker walker, BoxModel model, SimulatorPool pool, bool isEager)
    {
        this.walker = walker;
        grid = walker.Grid;
        tiling = walker.Tiling;
        var inputs = walker.Inputs;
        var sink = walker.Sink;
        wide = new(grid, tiling.Outer.Mask & model.Wide);
        narrow = new(grid, tiling.Outer.Mask & ~model.Wide);
        step = wide.Axes.Length == 0 ? 1 : tiling.Outer.Strides[Array.IndexOf(tiling.Outer.Axes, wide.Axes[^1])];

        // A tile that is as thick as a slab has nothing to gain from its neighbours, and is a slab by itself.
        var firstTiles = isEager ? 0 : Math.Max(LeastLoneTiles, tiling.Tiles / TilesALoneTile);
        loneTiles = tiling.OuterCut.Size < Slab.Size / 2 ? firstTiles : tiling.Tiles;
        indices = new int[grid.Axes.Count];
        evaluator = new(model, grid.Axes.Count, inputs, pool);
        selection = new(tiling, walker.BlockLanes);
        rows = new(grid, tiling, model.Rows, inputs, sink.RuledOut);
        sides = [new(grid, tiling.Lanes, walker.BlockLanes, sink), new(grid, tiling.Late, 1, sink), new(grid, wide, 1, sink)];
        sieve = new(evaluator, sides, selection, isEager ? 0 : FewBoxes * evaluator.RowCycles / walker.Model.RowCycles);
        scout = sink.Profiles is { } profiles ? new(walker, selection, profiles) : null;
    }

    /// <summary>Roughly what it has spent so far, beside its walker.</summary>
    public double Cycles => evaluator.Cycles + rows.Cycles;

    /// <summary>How many boxes it has bounded.</summary>
    public long Boxes => evaluator.Boxes;

    /// <inheritdoc cref="Walker.Walk(long)"/>
    /// <param name="budget">The most cycles to spend on boxes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Walk(long tile, double budget)
    {
        var (lanes, late, outer) = tiling[tile];
        var points = 0L;
        for (var first = outer.First; first < outer.End;)
        {
            var place = first / step % wide.Count;
            var start = place / Slab.Size * Slab.Size;
            var end = tile < loneTiles ? wide.Count : Math.Min(start + Slab.Size, wide.Count);
            var most = Math.Min(step == 1 ? selection.Capacity : 1, end - place);
            var part = new Piece(first, (int)Math.Min(most, outer.End - first));
            var slab = tile < loneTiles ? new Piece(place, part.Count) : new(start, (int)(end - start));
            points += Walk(lanes, late, part, slab, budget * part.Count / outer.Count);
            first = part.End;
        }

        return points;
    }

    /// <summary>Walks a tile with no boxes. It is scouted all the same, or it would leave loose bounds for the others.</summary>
    public long WalkPlainly(long tile)
    {
        var outer = tiling[tile].Outer;
        for (var i = 0; tiling.OuterCut.Size < Slab.Size / 2 && i < outer.Count; i++)
        {
            scout?.Visit(outer.First + i);
        }

        return walker.Walk(tile);
    }

    /// <param name="extent">The slab that holds the outer combinations, in combinations of the wide outer axes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Walk(Piece lanes, Piece late, Piece outer, Piece extent, double budget)
    {
        var place = (int)(outer.First / step % wide.Count - extent.First);
        var points = 0L;
        var visited = 0UL;
        for (var i = 0; i < outer.Count; i++)
        {
            if (rows.Examine(late, outer.First + i).Count is > 0 and var open)
            {
                points += (long)open * walker.CountLanes(lanes, outer.First + i);
                visited |= 1UL << (place + i);
            }
        }

        if (points == 0)
        {
            return 0;
        }

        var key = new SlabKey(lanes.First, late.First, outer.First - place * step);
        var slab = (extent.Count > outer.Count ? slabs.Take(key, visited) : null) ?? Begin(key, lanes, late, extent.Count);
        MoveTo(key, extent.First);
        selection.Clear();
        sieve.Sift(slab.Boxes, new(place, place + outer.Count - 1), budget);
        if (extent.Count > outer.Count)
        {
            slab.Unvisited &= ~visited;
            slabs.Keep(key, slab);
        }

        if (!selection.IsEmpty)
        {
            walker.Walk(lanes, late, outer, selection);
        }

        return points;
    }

    /// <summary>Makes the one box that holds all of a slab's open rows, of which it has at least one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Slab Begin(SlabKey key, Piece lanes, Piece late, int outers)
    {
        var slab = new Slab();
        var lateSide = new Side(late.Count, 0);
        var outerSide = new Side(outers, 0);
        for (var place = 0; place < outers; place++)
        {
            if (rows.Examine(late, key.First + place * step) is { Count: > 0 } open)
            {
                lateSide = new(Math.Min(lateSide.First, open.First), Math.Max(lateSide.Last, open.Last));
                outerSide = new(Math.Min(outerSide.First, place), place);
                slab.Unvisited |= 1UL << place;
                scout?.Visit(key.First + place * step);
            }
        }

        slab.Boxes.Add(new(new(0, lanes.Count - 1), lateSide, outerSide));
        return slab;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(SlabKey key, long firstWide)
    {
        var bounds = walker.Sink.Bounds;
        var least = bounds[0];
        tiling.Outer.Decode(key.First, indices);
        foreach (var axis in narrow.Axes)
        {
            evaluator.SetAxis(axis, grid.Values[axis][indices[axis]]);
            least = double.MaxNative(least, bounds[grid.FirstEntries[axis] + indices[axis]]);
        }

        sides[Box.Lanes].MoveTo(key.Lanes, least);
        sides[Box.Late].MoveTo(key.Late, least);
        sides[Box.Outer].MoveTo(firstWide, least);
    }
}
