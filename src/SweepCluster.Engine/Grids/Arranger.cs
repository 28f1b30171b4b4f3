using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Chooses the lane axes by estimating what a point would cost with each choice. It never looks at the CPU.</summary>
/// <param name="compile">The model with some axes as its lanes.</param>
/// <param name="samples">A few of the regions that will use the arrangement.</param>
internal sealed class Arranger(Grid grid, Func<Dependence, CompiledModel> compile, IReadOnlyList<RegionInputs> samples)
{
    /// <summary>With fewer vectors in flight than this, a kernel waits on latency.</summary>
    private const int BusyVectors = 4;

    /// <summary>Sharing less of the days than this does not pay for comparing tables.</summary>
    private const double LeastSharedDays = 0.1;

    /// <summary>Another lane axis must bring the cost of a point down to this share.</summary>
    private const double MostCostOfAnotherAxis = 0.85;

    private const double CallCycles = 200;

    /// <summary>Adds the axis that helps most, for as long as one helps clearly.</summary>
    public Arrangement Choose()
    {
        Arrangement? best = null;
        while (true)
        {
            var lanes = best?.Lanes ?? Dependence.None;
            var next = Axes(~lanes).Reverse().Select(axis => Estimate(lanes | Node.Axis(axis))).MinBy(option => option.Cycles);
            if (next is null || next.Cycles > MostCostOfAnotherAxis * best?.Cycles)
            {
                return best ?? Estimate(Dependence.None);
            }

            best = next;
        }
    }

    private IEnumerable<int> Axes(Dependence among) => Enumerable.Range(0, grid.Axes.Count).Where(axis => (among & Node.Axis(axis)) != 0);

    private Arrangement Estimate(Dependence lanes)
    {
        var model = compile(lanes);
        var late = Dependence.None;
        var shared = 1.0;
        foreach (var axis in Axes(model.TableOnlyAxes))
        {
            var share = samples.Max(inputs => SharedDays(model, inputs, axis));
            if (share >= LeastSharedDays)
            {
                late |= Node.Axis(axis);
                shared = Math.Min(shared, share);
            }
        }

        double points = Math.Min(new Subgrid(grid, lanes).Count, CompiledModel.MaxLanes);
        var branches = Math.Min(new Subgrid(grid, late).Count, Tiling.MostBranches);
        var inputs = samples[0];
        var vectors = Math.Ceiling(points / Wide.Count);
        var loops = model.WarmUpCycles / branches + model.RowCycles * inputs.Rows * (1 - shared + shared / branches);

        // Hoisted nodes are computed again for each row if they depend on the axis that changes fastest.
        var fastest = Axes(late == Dependence.None ? ~lanes : late).Select(Node.Axis).LastOrDefault();
        double VectorsOf(Node node) => node switch
        {
            _ when node.DependsOn(Dependence.Time) => inputs.Steps / Wide.Count,
            _ when node.DependsOn(lanes) => vectors,
            _ => 1,
        };

        // An operation costs its own cycles and two for its loop. A leaf costs nothing, since its values are only written once.
        var hoisted = model.Hoisted.Where(node => node.DependsOn(fastest) && node.Operation is not null)
            .Sum(node => (2 + node.Operation!.Value.Cycles()) * VectorsOf(node));
        return new(lanes, late, (loops * Math.Max(vectors, BusyVectors) + hoisted + CallCycles) / points);
    }

    /// <summary>The share of the steps for which an axis's first and last values give the same tables.</summary>
    private unsafe double SharedDays(CompiledModel model, RegionInputs inputs, int axis)
    {
        var evaluator = new Evaluator(model);
        evaluator.Bind(inputs);
        foreach (var other in Axes(~model.Lanes))
        {
            evaluator.SetAxis(other, grid.Values[other][grid.Values[other].Length / 2]);
        }

        List<double[]> Tables(double value)
        {
            evaluator.SetAxis(axis, value);
            evaluator.Compute(Need.Tables);
            return [.. model.Tables.Where(table => table.DependsOn(Node.Axis(axis)))
                .Select(table => new Span<double>(evaluator.Address(table), inputs.Steps).ToArray())];
        }

        var first = Tables(grid.Values[axis][0]);
        var last = Tables(grid.Values[axis][^1]);
        GC.KeepAlive(evaluator);
        var commonSteps = first.Zip(last, (a, b) => a.AsSpan().CommonPrefixLength(b)).Append(inputs.Steps).Min();
        return commonSteps / (inputs.Steps + 1.0);
    }
}
