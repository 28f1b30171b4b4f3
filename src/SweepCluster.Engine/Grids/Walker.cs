using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Grids;

/// <summary>Goes through tiles and hands a sink every point that it wants, simulating as little as that allows.</summary>
/// <remarks>
/// A loss never falls from one day to the next, so a point whose partial loss is above its bounds cannot be wanted. A row is one outer
/// combination with one late combination, and holds all the lanes.
/// </remarks>
internal sealed class Walker
{
    /// <summary>About how many cycles a vector runs between two looks at the bounds, each of which costs about two.</summary>
    private const double CyclesBetweenChecks = 24;

    /// <summary>Roughly what a row costs beside its tables and its kernel.</summary>
    private const double RowCycles = 150;

    private const int MostLaneCounts = 4_096;

    private readonly Simulator simulator;
    private readonly SweepOptions options;
    private readonly bool[]? ruledOut;
    private readonly Branches branches;
    private readonly LoadedLanes lanes;
    private readonly int[] indices;
    private readonly PointFeed feed;

    // By a piece's first lane, where the count is the same at every outer combination.
    private readonly Dictionary<long, int> laneCounts = [];
    private double cycles;

    /// <param name="simulator">The walker's alone, for as long as it is in use.</param>
    public Walker(Grid grid, Tiling tiling, Simulator simulator, RegionInputs inputs, SweepOptions options, IPointSink sink)
    {
        Grid = grid;
        Tiling = tiling;
        this.simulator = simulator;
        this.options = options;
        Sink = sink;
        Inputs = inputs;
        ruledOut = sink.RuledOut;
        indices = new int[grid.Axes.Count];
        lanes = new(grid, tiling, simulator, sink);

        cycles = -simulator.Cycles;
        simulator.Bind(inputs);
        simulator.CheckEvery = options.Prune ? (int)Math.Ceiling(CyclesBetweenChecks / simulator.Model.RowCycles) : null;
        branches = new(simulator, inputs, tiling.Late.Mask, (int)tiling.LateCut.Size);
        feed = new(grid, tiling, simulator, lanes, sink, indices);
    }

    public Grid Grid { get; }

    public Tiling Tiling { get; }

    public RegionInputs Inputs { get; }

    public CompiledModel Model => simulator.Model;

    public int BlockLanes => simulator.BlockLanes;

    public IPointSink Sink { get; }

    /// <summary>Roughly what it has spent so far.</summary>
    public double Cycles => cycles + simulator.Cycles;

    /// <summary>How many points it has begun to simulate, with the others of their blocks.</summary>
    public long Simulated { get; private set; }

    /// <summary>Whether a tile has more points than one of the parts that <see cref="WalkFrom"/> takes.</summary>
    public bool HasLongTiles => Tiling.LaneCut.Size * Tiling.LateCut.Size * Tiling.OuterCut.Size > RunsInPart;

    private int RunsInPart => options.WalksByBlock ? BlockLanes : simulator.RunsInPart(Inputs);

    /// <summary>Returns how many points the tile has, without those that are ruled out.</summary>
    public long Walk(long tile)
    {
        var (piece, late, outer) = Tiling[tile];
        return Walk(piece, late, outer, only: null);
    }

    /// <summary>Returns how many points it has met, which without a selection is all of them.</summary>
    /// <param name="only">The blocks to simulate, or null for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Walk(Piece piece, Piece late, Piece outer, Selection? only)
    {
        var points = 0L;
        var isReady = false;
        for (var place = 0; place < outer.Count; place++)
        {
            if (only?.Has(place) == false || !MoveTo(Tiling.Outer, outer.First + place))
            {
                continue;
            }

            var blocks = only is null ? default : only.Blocks(place);
            if (!isReady || only is not null)
            {
                lanes.Load(piece);
                lanes.LoadBounds(blocks);
                isReady = true;
            }

            FindBranches(late, only, place);
            if (branches.Count > 0)
            {
                points += (long)branches.Count * simulator.Start(blocks);
                RunBranches(late, only, place);
            }
        }

        return points;
    }

    /// <summary>Walks the rest of a long tile, one row of a few lanes at a time, and yields its place between any two.</summary>
    /// <param name="count">Is told of the points that are not ruled out, as they are met.</param>
    public IEnumerable<WalkPlace> WalkFrom(long tile, WalkPlace start, Action<long> count)
    {
        var (piece, late, outer) = Tiling[tile];
        var next = start;
        while (next.FirstLane < piece.Count)
        {
            var laneCount = next.Row > 0 ? next.Lanes : Math.Min(RunsInPart, piece.Count - next.FirstLane);
            var some = new Piece(piece.First + next.FirstLane, laneCount);
            foreach (var row in WalkRows(some, late, outer, next.Row, count))
            {
                if (next.FirstLane > start.FirstLane || row > start.Row)
                {
                    yield return new(next.FirstLane, row, laneCount);
                }
            }

            next = new(next.FirstLane + laneCount, Row: 0, Lanes: 0);
        }
    }

    /// <summary>How many of some lanes are points that are not ruled out. The outer combination must not be ruled out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountLanes(Piece piece, long outer)
    {
        if (!laneCounts.TryGetValue(piece.First, out var count))
        {
            MoveTo(Tiling.Outer, outer);
            lanes.Load(piece);
            count = simulator.CountLanes();
            if (!Model.LaneHolds.DependsOn(Tiling.Outer.Mask & Dependence.Axes) && laneCounts.Count < MostLaneCounts)
            {
                laneCounts[piece.First] = count;
            }
        }

        return count;
    }

    /// <summary>Yields each row's number before it is walked. An outer combination's points are counted with its first row.</summary>
    private IEnumerable<long> WalkRows(Piece piece, Piece late, Piece outer, long firstRow, Action<long> count)
    {
        var (place, firstTurn) = Math.DivRem(firstRow, late.Count);
        for (; place < outer.Count; place++, firstTurn = 0)
        {
            if (!MoveTo(Tiling.Outer, outer.First + place))
            {
                continue;
            }

            lanes.Load(piece);
            lanes.LoadBounds(only: default);
            FindBranches(late, only: null, (int)place);
            for (var turn = (int)firstTurn; turn < branches.Count && (turn == firstTurn || simulator.IsAlive); turn++)
            {
                yield return (place * late.Count) + turn;
                if (turn == firstTurn)
                {
                    var points = (long)branches.Count * simulator.Start();
                    count(turn == 0 ? points : 0);
                }

                RunBranch(turn, late, only: null, (int)place);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MoveTo(Subgrid subgrid, long combination) => subgrid.MoveTo(combination, indices, ruledOut, simulator.Evaluator);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBranches(Piece late, Selection? only, int outer)
    {
        branches.Clear();
        if (only is null)
        {
            // A scattered order finds good bounds early.
            var stride = (int)new ScatteredOrder(late.Count).Stride;
            for (int turn = 0, offset = 0; turn < late.Count; turn++)
            {
                Simulated += AddBranch(late.First + offset) ? lanes.Count : 0;
                offset = offset + stride < late.Count ? offset + stride : offset + stride - late.Count;
            }
        }
        else
        {
            for (var offset = only.NextLate(outer, 0); offset >= 0; offset = only.NextLate(outer, offset + 1))
            {
                var blocks = AddBranch(late.First + offset) ? only.Blocks(outer, offset).Count(true) : 0;
                Simulated += Math.Min(lanes.Count, blocks * BlockLanes);
            }
        }

        cycles += RowCycles * branches.Count;
        branches.Sort(options.Share);
    }

    /// <summary>Returns whether the row has points, and so was added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddBranch(long late)
    {
        var hasPoints = MoveTo(Tiling.Late, late) && simulator.RowHolds();
        if (hasPoints)
        {
            branches.Add(late);
        }

        return hasPoints;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBranches(Piece late, Selection? only, int outer)
    {
        for (var turn = 0; turn < branches.Count && simulator.IsAlive; turn++)
        {
            RunBranch(turn, late, only, outer);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunBranch(int turn, Piece late, Selection? only, int outer)
    {
        var (combination, fork) = branches[turn];
        if (fork > simulator.Row)
        {
            branches.FollowTrunk();
            simulator.Advance(fork, options.Prune ? TrunkBound(turn) : double.PositiveInfinity);
        }

        Tiling.Late.Decode(combination, indices);
        branches.Follow(turn);
        var blocks = only is null ? default : only.Blocks(outer, (int)(combination - late.First));
        var kept = simulator.Branch(feed.RowBound(), blocks);
        if (kept.Length > 0)
        {
            MoveTo(Tiling.Late, combination);
            feed.HandOver(kept);
        }
    }

    /// <summary>The trunk must go on for as long as any branch that has yet to fork might be wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TrunkBound(int firstTurn)
    {
        var greatest = double.NegativeInfinity;
        for (var turn = firstTurn; turn < branches.Count; turn++)
        {
            Tiling.Late.Decode(branches[turn].Combination, indices);
            greatest = double.MaxNative(greatest, feed.RowBound());
        }

        return greatest;
    }
}
