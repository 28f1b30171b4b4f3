using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>Runs a compiled model's graph for one point, an operation at a time. Its kernels must give the very same digits.</summary>
internal sealed class PlainEvaluator(CompiledModel model, RegionInputs inputs, double[] point)
{
    private readonly Recurrence recurrence = model.Recurrence;
    private readonly Dictionary<Leaf, double[]> tables = [];
    private readonly Dictionary<IReadOnlyList<Node>, List<Node>> orders = [];
    private readonly Dictionary<int, double> slots = [];

    public bool IsPoint => Evaluate([model.RowHolds, model.LaneHolds], 0).All(holds => holds != 0);

    /// <summary>Every slot after the last row.</summary>
    public double[] Run()
    {
        Replace(recurrence.Initial, 0);
        if (recurrence.WarmUp is { } warmUp)
        {
            TakeRow(warmUp, 0);
        }

        for (var row = 0; row < inputs.Rows; row++)
        {
            TakeRow(recurrence.Main, row);
        }

        return Evaluate(recurrence.Slots, 0);
    }

    private void TakeRow(Loop loop, int row)
    {
        var end = (row + 1) * loop.Steps;
        for (var step = row * loop.Steps; step < end; step++)
        {
            do
            {
                Replace(loop.Step, step);
            }
            while (loop.RepeatsWhile is { } slot && slots[slot.Id] > 0);
        }

        Replace(loop.RowEnd, end - 1);
    }

    private void Replace(IReadOnlyList<Node> updates, int step)
    {
        foreach (var (slot, value) in recurrence.Slots.Zip(Evaluate(updates, step)))
        {
            slots[slot.Id] = value;
        }
    }

    private double[] Evaluate(IReadOnlyList<Node> roots, int step)
    {
        var nodes = orders.TryGetValue(roots, out var known) ? known : orders[roots] = Node.Reach(roots);
        var values = new double[nodes[^1].Id + 1];
        foreach (var node in nodes)
        {
            var from = node.Arguments;
            values[node.Id] = node.Operation switch
            {
                null => node.Constant ?? LeafAt(node, step),
                Operation.Log when model.IsInLoop(node) => OneLane.Log(values[from[0].Id]),
                { } operation => operation.Apply(values[from[0].Id], values[from[from.Length / 2].Id], values[from[^1].Id]),
            };
        }

        return [.. roots.Select(root => values[root.Id])];
    }

    private double LeafAt(Node node, int step) => node.Leaf! switch
    {
        { Source: Source.Axis } axis => point[axis.Index],
        { Source: Source.Slot } => slots[node.Id],
        { Period: Period.Origin } leaf => inputs.Scalar(leaf),
        var leaf => Table(leaf)[step],
    };

    private double[] Table(Leaf leaf)
    {
        if (!tables.TryGetValue(leaf, out var table))
        {
            tables[leaf] = table = new double[leaf.Period == Period.Steps ? inputs.Steps : inputs.Timeline.WarmUpSteps];
            inputs.Fill(leaf, table);
        }

        return table;
    }
}
