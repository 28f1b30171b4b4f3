using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>
/// Combinations of the late axes that start from the same states, each with its own copy of the tables that those axes reach.
/// One of them is the trunk, and every other forks from it on the first row at which their tables differ.
/// </summary>
internal sealed unsafe class Branches
{
    private readonly Simulator simulator;
    private readonly int[] places;
    private readonly nint[] sources;
    private readonly PinnedBuffer<double> copies;
    private readonly long[] combinations;
    private readonly int[] forks;
    private readonly int[] order;
    private readonly int rows;
    private readonly int steps;
    private int trunk;

    public Branches(Simulator simulator, RegionInputs inputs, Dependence late, int capacity)
    {
        this.simulator = simulator;
        rows = inputs.Rows;
        steps = inputs.Steps;
        Node[] tables = [.. simulator.Model.Tables.Where(table => table.DependsOn(late))];
        places = Array.ConvertAll(tables, simulator.Model.PlaceOf);
        sources = Array.ConvertAll(tables, table => (nint)simulator.Evaluator.Address(table));
        copies = new(capacity * tables.Length * Wide.RoundUp(steps));
        combinations = new long[capacity];
        forks = new int[capacity];
        order = new int[capacity];
    }

    public int Count { get; private set; }

    /// <summary>A branch's combination of the late axes, and the last row that it has in common with the trunk.</summary>
    public (long Combination, int Fork) this[int turn] => (combinations[order[turn]], forks[turn]);

    public void Clear() => (Count, trunk) = (0, 0);

    /// <summary>Adds the combination that the evaluator's axes are set to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long combination)
    {
        simulator.Evaluator.Compute(Need.Tables);
        for (var table = 0; table < sources.Length; table++)
        {
            new Span<double>((double*)sources[table], steps).CopyTo(new(Copy(Count, table), steps));
        }

        // Axes such as a lag are usually written rising, and then the last value is the last to fork.
        combinations[Count] = combination;
        trunk = combination > combinations[trunk] ? Count : trunk;
        Count++;
    }

    /// <summary>Puts the branches in the order in which they fork, and otherwise leaves them as they were added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(bool share)
    {
        for (var branch = 0; branch < Count; branch++)
        {
            var fork = share && Count > 1 ? Fork(branch) : 0;
            var turn = branch;
            for (; turn > 0 && forks[turn - 1] > fork; turn--)
            {
                forks[turn] = forks[turn - 1];
                order[turn] = order[turn - 1];
            }

            forks[turn] = fork;
            order[turn] = branch;
        }
    }

    public void FollowTrunk() => Use(trunk);

    public void Follow(int turn) => Use(order[turn]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Use(int branch)
    {
        for (var table = 0; table < places.Length; table++)
        {
            simulator.UseTable(places[table], Copy(branch, table));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Fork(int branch)
    {
        var common = steps * sizeof(double);
        for (var table = 0; table < places.Length; table++)
        {
            common = new ReadOnlySpan<byte>(Copy(branch, table), common).CommonPrefixLength(new(Copy(trunk, table), common));
        }

        var commonSteps = common / sizeof(double);
        return rows == steps ? commonSteps : commonSteps / (steps / rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Copy(int branch, int table) => copies.Start + (branch * places.Length + table) * Wide.RoundUp(steps);
}
