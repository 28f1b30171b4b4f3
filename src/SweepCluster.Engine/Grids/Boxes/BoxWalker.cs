using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Walks tiles as a <see cref="Walker"/> does, but first rules out whole boxes of each.</summary>
/// <remarks>
/// A thin tile has few outer combinations, so its boxes would be thin too. Neighbouring thin tiles share those of a <see cref="Slab"/>.
/// </remarks>
internal sealed class BoxWalker
{
    /// <summary>A box is cut only while its points cost more than bounding this many boxes, were they simulated to the end.</summary>
    private const int FewBoxes = 64;

    /// <summary>A region's first tiles share no boxes. Bounds are still loose then, and a slab would be cut up too finely.</summary>
    private const int LeastUnsharedTiles = 256;
    private const int UnsharedOneIn = 32;

    /// <summary>A new slab costs about three tiles that share no boxes, so a thread must expect more of its tiles than that.</summary>
    private const double LeastVisits = 4;

    /// <summary>A thread that has had less than this share of a region cannot tell yet how much more it will get.</summary>
    private const double LeastShareSeen = 1 / 256.0;

    private readonly Grid grid;
    private readonly Tiling tiling;
    private readonly Walker walker;
    private readonly BoxEvaluator evaluator;
    private readonly Selection selection;
    private readonly RowFilter rows;
    private readonly BoxSides[] sides;
    private readonly BranchAndBound search;
    private readonly WarmStart? warmStart;
    private readonly SlabCache slabs = new();
    private readonly int[] indices;

    // The outer axes that vary within a slab, and those that do not.
    private readonly Subgrid varying;
    private readonly Subgrid fixedAxes;

    // From one combination of the varying outer axes to the next, in combinations of all of them.
    private readonly long step;
    private readonly bool isEager;

    // How many tiles this thread has walked, and the first of them.
    private long walked;
    private long firstTile = long.MaxValue;

    /// <param name="isEager">Whether to cut boxes down to single blocks, and share them from the first tile on, whatever it costs.</param>
    public BoxWalker(Walker walker, BoxModel model, SimulatorPool pool, bool isEager)
    {
        this.walker = walker;
        grid = walker.Grid;
        tiling = walker.Tiling;
        var inputs = walker.Inputs;
        var sink = walker.Sink;
        varying = new(grid, tiling.Outer.Mask & model.Varying);
        fixedAxes = new(grid, tiling.Outer.Mask & ~model.Varying);
        step = varying.Axes.Length == 0 ? 1 : tiling.Outer.Strides[Array.IndexOf(tiling.Outer.Axes, varying.Axes[^1])];
        this.isEager = isEager;
        indices = new int[grid.Axes.Count];
        evaluator = new(model, inputs, pool);
        selection = new(tiling, walker.BlockLanes);
        rows = new(grid, tiling, model.Rows, inputs, sink.RuledOut);
        sides = [new(grid, tiling.Lanes, walker.BlockLanes, sink), new(grid, tiling.Late, 1, sink), new(grid, varying, 1, sink)];
        search = new(evaluator, sides, selection, isEager ? 0 : FewBoxes * evaluator.RowCycles / walker.Model.RowCycles);
        warmStart = sink.Profiles is { } profiles ? new(walker, selection, profiles) : null;
    }

    /// <summary>Roughly what it has spent so far, beside its walker.</summary>
    public double Cycles => evaluator.Cycles + rows.Cycles;

    /// <summary>The part of those cycles that went into beginning slabs for the sake of later tiles.</summary>
    public double Invested { get; private set; }

    /// <summary>How many boxes it has bounded.</summary>
    public long Boxes => evaluator.Boxes;

    private bool IsThin => tiling.OuterCut.Size < Slab.Size / 2;

    /// <inheritdoc cref="Walker.Walk(long)"/>
    /// <param name="budget">The most cycles to spend on boxes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Walk(long tile, double budget)
    {
        var (lanes, late, outer) = tiling[tile];
        Count(tile);
        var mayBegin = IsThin && (isEager || SlabPays(tile));
        var points = 0L;
        for (var first = outer.First; first < outer.End;)
        {
            var place = first / step % varying.Count;
            var end = IsThin ? Math.Min((place / Slab.Size + 1) * Slab.Size, varying.Count) : varying.Count;
            var most = Math.Min(step == 1 ? selection.Capacity : 1, end - place);
            var part = new Piece(first, (int)Math.Min(most, outer.End - first));
            points += Walk(lanes, late, part, mayBegin, budget * part.Count / outer.Count);
            first = part.End;
        }

        return points;
    }

    /// <summary>Walks a tile with no boxes. It still gets a warm start, or it would leave loose bounds for the others.</summary>
    public long WalkPlainly(long tile)
    {
        Count(tile);
        var outer = tiling[tile].Outer;
        for (var i = 0; IsThin && i < outer.Count; i++)
        {
            warmStart?.Visit(outer.First + i);
        }

        return walker.Walk(tile);
    }

    private void Count(long tile)
    {
        walked++;
        firstTile = Math.Min(firstTile, tile);
    }

    /// <summary>Whether this thread is likely to come back to a slab often enough, if it goes on getting its share of the tiles.</summary>
    private bool SlabPays(long tile)
    {
        var tiles = tiling.Tiles;
        var share = Math.Min(1, walked / (tile - firstTile + 1.0));
        var tilesPerSlab = Math.Min(Slab.Size, varying.Count) / (step == 1 ? (double)tiling.OuterCut.Size : 1);
        return tile >= Math.Max(LeastUnsharedTiles, tiles / UnsharedOneIn)
            && walked >= LeastShareSeen * tiles
            && share * tilesPerSlab * (tiles - tile) / tiles >= LeastVisits
            && slabs.HasRoom;
    }

    /// <param name="outer">Combinations that lie in one slab, if the tile is thin.</param>
    /// <param name="mayBegin">Whether to begin their slab if it is not at hand. Otherwise they get boxes of their own.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Walk(Piece lanes, Piece late, Piece outer, bool mayBegin, double budget)
    {
        var firstVarying = outer.First / step % varying.Count;
        var place = IsThin ? (int)(firstVarying % Slab.Size) : 0;
        var points = 0L;
        var visited = 0UL;
        for (var i = 0; i < outer.Count; i++)
        {
            var open = rows.Examine(late, outer.First + i).Count;
            if (open > 0)
            {
                points += (long)open * walker.CountLanes(lanes, outer.First + i);
                visited |= 1UL << (place + i);
            }
        }

        if (points == 0)
        {
            return 0;
        }

        selection.Clear();
        var key = new SlabKey(lanes.First, late.First, outer.First - place * step);
        var kept = IsThin ? slabs.Take(key, visited) : null;
        if (kept is not null || mayBegin)
        {
            var before = Cycles;
            var slab = kept ?? Begin(key, lanes, late, (int)Math.Min(Slab.Size, varying.Count - (firstVarying - place)));
            MoveTo(key, firstVarying - place);
            search.Select(slab.Boxes, new(place, place + outer.Count - 1), budget);
            slab.Unvisited &= ~visited;
            slabs.Keep(key, slab);
            var isNew = kept is null && slab.Unvisited != 0;
            Invested += isNew ? (Cycles - before) * (1 - 1 / LeastVisits) : 0;
        }
        else
        {
            var own = key with { First = outer.First };
            var boxes = Begin(own, lanes, late, outer.Count).Boxes;
            MoveTo(own, firstVarying);
            search.Select(boxes, new(0, outer.Count - 1), budget);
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
                warmStart?.Visit(key.First + place * step);
            }
        }

        slab.Boxes.Add(new(new(0, lanes.Count - 1), lateSide, outerSide));
        return slab;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(SlabKey key, long firstVarying)
    {
        tiling.Outer.Decode(key.First, indices);
        foreach (var axis in fixedAxes.Axes)
        {
            evaluator.SetAxis(axis, grid.Values[axis][indices[axis]]);
        }

        var bounds = walker.Sink.Bounds;
        var common = fixedAxes.GreatestBound(bounds, indices, atLeast: bounds[0]);
        sides[Box.Lanes].MoveTo(key.Lanes, common);
        sides[Box.Late].MoveTo(key.Late, common);
        sides[Box.Outer].MoveTo(firstVarying, common);
    }
}
