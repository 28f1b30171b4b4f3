using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Tests.Filtering;

/// <summary>One particle, worked out node by node as the recurrence is written: no hoisting, regrouping, frame or generated code.</summary>
internal sealed class PlainParticle(Recurrence recurrence, RegionInputs inputs, ulong key)
{
    private readonly Sampler sampler = new();
    private readonly Dictionary<Leaf, double[]> tables = [];
    private readonly Dictionary<Node, int> places = recurrence.Slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);

    /// <summary>The slots on the last row.</summary>
    public double[] Run(double[] point, int number)
    {
        var slots = Evaluate(recurrence.Initial, [], point, number, step: 0);
        for (var step = 1; step <= inputs.Steps; step++)
        {
            slots = Evaluate(recurrence.Main.Step, slots, point, number, step);
            slots = step % recurrence.Main.Steps == 0 ? Evaluate(recurrence.Main.RowEnd, slots, point, number, step) : slots;
        }

        return slots;
    }

    private double[] Evaluate(IReadOnlyList<Node> roots, double[] slots, double[] point, int number, int step)
    {
        var values = new double[recurrence.Graph.NextId];
        foreach (var node in Node.Reach(roots))
        {
            var arguments = Array.ConvertAll(node.Arguments, argument => values[argument.Id]);
            values[node.Id] = node switch
            {
                { Constant: { } constant } => constant,
                { Draw: { } draw } => Sample(draw, new(key, number, step, draw.Number), arguments),
                { Subroutine: { } subroutine } => subroutine.At(arguments),
                { Operation: { } operation } => operation.Apply(arguments),
                { IsSlot: true } => slots[places[node]],
                { Leaf.Source: Source.Axis } => point[node.Leaf.Index],
                { Leaf.Period: Period.Steps } => Table(node.Leaf)[step - 1],
                _ => inputs.Scalar(node.Leaf!),
            };
        }

        return [.. roots.Select(root => values[root.Id])];
    }

    private double[] Table(Leaf leaf)
    {
        if (!tables.TryGetValue(leaf, out var table))
        {
            inputs.Fill(leaf, tables[leaf] = table = new double[inputs.Steps]);
        }

        return table;
    }

    private unsafe double Sample(Draw draw, DrawAddress at, double[] arguments)
    {
        var columns = stackalloc double[4 * 8];
        var starts = stackalloc double*[3];
        for (var i = 0; i < draw.Distribution.Arguments.Count; i++)
        {
            starts[i] = columns + 8 * (i + 1);
            *starts[i] = arguments[i];
        }

        sampler.Draw(draw.Distribution.Family, at, 1, starts, columns);
        GC.KeepAlive(sampler);
        return *columns;
    }
}
