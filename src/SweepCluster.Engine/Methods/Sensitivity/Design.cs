using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>One run of a design.</summary>
/// <param name="Values">Of the grid's axes, and then of the uncertain parameters.</param>
/// <param name="Number">It picks the random numbers of a random model.</param>
internal readonly record struct DesignRun(double[] Values, int Number);

/// <summary>
/// Saltelli's design at one point of a scenario's grid. Each of its points has two independent runs, A and B, and then for each input the
/// run that takes that input from B and all the others from A.
/// </summary>
internal sealed class Design(DesignLayout layout, RegionPlan scenario, long gridPoint)
{
    /// <summary>Run A has its point's number, and run B this much more, which is beyond every point.</summary>
    private const int NumberOfFirstB = 1 << 30;

    private readonly double[] axes = scenario.Grid.ValuesOf(gridPoint);
    private readonly TruncatedDistribution[] distributions =
        [.. scenario.Free.Parameters.Select(parameter => parameter.Distribution).OfType<TruncatedDistribution>()];

    /// <summary>Whether the point of the grid breaks a bound whatever the uncertain parameters are. It then has no analysis.</summary>
    public bool IsRuledOut => scenario.Free.Kernels.BrokenAt(scenario.Inputs, scenario.FreePointAt(gridPoint))
        .Any(broken => Node.AxesOf([broken.Constraint.Value]).All(axis => axis < axes.Length));

    public DesignRun RunA(int point) => new(ValuesAt(point, isB: false), point);

    public DesignRun[] RunsOf(int point)
    {
        var runs = new DesignRun[layout.RunsOfPoint];
        var a = runs[0] = RunA(point);
        var b = runs[1] = new(ValuesAt(point, isB: true), NumberOfFirstB + point);
        for (var input = 0; input < distributions.Length; input++)
        {
            runs[2 + input] = a with { Values = [.. a.Values] };
            runs[2 + input].Values[axes.Length + input] = b.Values[axes.Length + input];
        }

        if (layout.Inputs > distributions.Length)
        {
            runs[^1] = a with { Number = b.Number };
        }

        return runs;
    }

    /// <summary>A parameter has two dimensions of its own, so adding one to a job leaves the values of those before it.</summary>
    private double[] ValuesAt(int point, bool isB)
    {
        var (place, replicate) = Math.DivRem(point, layout.Replicates);
        var sequence = new SobolSequence(layout.Stream.Branch(replicate));
        var values = new double[axes.Length + distributions.Length];
        axes.CopyTo(values, 0);
        for (var input = 0; input < distributions.Length; input++)
        {
            values[axes.Length + input] = distributions[input].Quantile(sequence.Coordinate((uint)place, 2 * input + (isB ? 1 : 0)));
        }

        return values;
    }
}
