using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Walks tiles as a <see cref="Walker"/> does, but first rules out whole boxes of each.</summary>
internal sealed class BoxWalker
{
    /// <summary>A box is cut only while its points cost more than bounding this many boxes, were they simulated to the end.</summary>
    private const int FewBoxes = 64;

    /// <summary>A region's first tiles share no boxes. Bounds are still loose then, and a slab would be cut up too finely.</summary>
    private const int LeastLoneTiles = 256;
    private const int TilesALoneTile = 32;

    /// <summary>Beginning a slab costs about three lone tiles, so a thread must expect more of its tiles than that.</summary>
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
    private readonly Sieve sieve;
    private readonly Scout? scout;
    private readonly Slabs slabs = new();
    private readonly int[] indices;

    // The outer axes that vary within a slab, and those that do not.
    private readonly Subgrid wide;
    private readonly Subgrid narrow;

    // From one combination of the wide outer axes to the next, in combinations of all of them.
    private readonly long step;
    private readonly bool isEager;

    // How many tiles this thread has walked, and the first of them.
    private long walked;
    private long firstTile;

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
        this.isEager = isEager;
        indices = new int[grid.Axes.Count];
        evaluator = new(model, inputs, pool);
        selection = new(tiling, walker.BlockLanes);
        rows = new(grid, tiling, model.Rows, inputs, sink.RuledOut);
        sides = [new(grid, tiling.Lanes, walker.BlockLanes, sink), new(grid, tiling.Late, 1, sink), new(grid, wide, 1, sink)];
        sieve = new(evaluator, sides, selection, isEager ? 0 : FewBoxes * evaluator.RowCycles / walker.Model.RowCycles);
        scout = sink.Profiles is { } profiles ? new(walker, selection, profiles) : null;
    }

    /// <summary>Roughly what it has spent so far, beside its walker.</summary>
    public double Cycles => evaluator.Cycles + rows.Cycles;

    /// <summary>The part of those cycles that went into beginning slabs for the sake of later tiles.</summary>
    public double Invested { get; private set; }

    /// <summary>How many boxes it has bounded.</summary>
    public long Boxes => evaluator.Boxes;

    /// <summary>A tile that is as thick as a slab has nothing to gain from its neighbours.</summary>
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
            var place = first / step % wide.Count;
            var end = IsThin ? Math.Min((place / Slab.Size + 1) * Slab.Size, wide.Count) : wide.Count;
            var most = Math.Min(step == 1 ? selection.Capacity : 1, end - place);
            var part = new Piece(first, (int)Math.Min(most, outer.End - first));
            points += Walk(lanes, late, part, mayBegin, budget * part.Count / outer.Count);
            first = part.End;
        }

        return points;
    }

    /// <summary>Walks a tile with no boxes. It is scouted all the same, or it would leave loose bounds for the others.</summary>
    public long WalkPlainly(long tile)
    {
        Count(tile);
        var outer = tiling[tile].Outer;
        for (var i = 0; IsThin && i < outer.Count; i++)
        {
            scout?.Visit(outer.First + i);
        }

        return walker.Walk(tile);
    }

    private void Count(long tile) => firstTile = walked++ == 0 ? tile : Math.Min(firstTile, tile);

    /// <summary>Whether this thread is likely to come back to a slab often enough, if it goes on getting its share of the tiles.</summary>
    private bool SlabPays(long tile)
    {
        var tiles = tiling.Tiles;
        var share = Math.Min(1, walked / (tile - firstTile + 1.0));
        var tilesASlab = Math.Min(Slab.Size, wide.Count) / (step == 1 ? (double)tiling.OuterCut.Size : 1);
        return tile >= Math.Max(LeastLoneTiles, tiles / TilesALoneTile)
            && walked >= LeastShareSeen * tiles
            && share * tilesASlab * (tiles - tile) / tiles >= LeastVisits
            && slabs.HasRoom;
    }

    /// <param name="outer">Combinations that lie in one slab, if the tile is thin.</param>
    /// <param name="mayBegin">Whether to begin their slab if it is not at hand. Otherwise they get boxes of their own.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Walk(Piece lanes, Piece late, Piece outer, bool mayBegin, double budget)
    {
        var firstWide = outer.First / step % wide.Count;
        var place = IsThin ? (int)(firstWide % Slab.Size) : 0;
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

        selection.Clear();
        var key = new SlabKey(lanes.First, late.First, outer.First - place * step);
        var kept = IsThin ? slabs.Take(key, visited) : null;
        if (kept is not null || mayBegin)
        {
            var before = Cycles;
            var slab = kept ?? Begin(key, lanes, late, (int)Math.Min(Slab.Size, wide.Count - (firstWide - place)));
            MoveTo(key, firstWide - place);
            sieve.Sift(slab.Boxes, new(place, place + outer.Count - 1), budget);
            slab.Unvisited &= ~visited;
            slabs.Keep(key, slab);
            Invested += kept is null && slab.Unvisited != 0 ? (Cycles - before) * (1 - 1 / LeastVisits) : 0;
        }
        else
        {
            var lone = key with { First = outer.First };
            var boxes = Begin(lone, lanes, late, outer.Count).Boxes;
            MoveTo(lone, firstWide);
            sieve.Sift(boxes, new(0, outer.Count - 1), budget);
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
