using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>One output on one row of the fit or of a projection, times a sign.</summary>
internal sealed record CurveValue(CurveSlopes Curves, int Output, int Row, int Sign = 1)
{
    /// <summary>Whether it is the sum of the rows up to that one.</summary>
    public bool IsTotal { get; init; }
}

/// <summary>A value at one position, with its slope by each parameter.</summary>
internal sealed record Tangent(CurveValue Value, double[] Position, double Height, double[] Slopes)
{
    public Tangent Negated() => new(Value with { Sign = -Value.Sign }, Position, -Height, Array.ConvertAll(Slopes, slope => -slope));
}

/// <summary>The curves of the fit or of one projection at any position, with their slopes by finite differences.</summary>
/// <param name="baseline">With one, the curves are the differences from it.</param>
internal sealed class CurveSlopes(RegionDraft draft, bool[] isStepped, Tracer tracer, Tracer? baseline = null)
{
    private const double Nudge = 1e-7;

    private readonly RegionPlan region = draft.Region;

    /// <summary>Some evenly spaced values of each output, from the last row back. A difference in a flow has its totals too.</summary>
    public CurveValue[] Values(int mostRows)
    {
        var rows = Draws.Thin([.. Enumerable.Range(0, tracer.Rows + 1).Reverse()], mostRows);
        CurveValue[] values = [.. draft.Outputs.SelectMany((_, output) => rows.Select(row => new CurveValue(this, output, row)))];
        var summed = values.Where(value => baseline is not null && draft.Outputs[value.Output].IsFlow);
        return [.. summed.Select(value => value with { IsTotal = true }), .. values];
    }

    /// <summary>Each output's last value, or for a flow its total.</summary>
    public CurveValue[] Outcomes() =>
        [.. draft.Outputs.Select((output, index) => new CurveValue(this, index, tracer.Rows) { IsTotal = output.IsFlow })];

    public Tangent[] At(double[] position, params CurveValue[] values)
    {
        var steps = new double[position.Length];
        List<double[]> positions = [position];
        for (var axis = 0; axis < steps.Length; axis++)
        {
            var mayRise = position[axis] + Nudge <= 1 && !ModelBounds.BrokenAt(region, ModelBounds.Moved(position, axis, Nudge)).Any();
            steps[axis] = mayRise ? Nudge : -Nudge;
            positions.Add(ModelBounds.Moved(position, axis, isStepped[axis] ? 0 : steps[axis]));
        }

        Tangent TangentOf(CurveValue value, double[] heights)
        {
            var slopes = new double[steps.Length];
            for (var axis = 0; axis < slopes.Length; axis++)
            {
                slopes[axis] = (heights[1 + axis] - heights[0]) / steps[axis] is var slope && double.IsFinite(slope) ? slope : 0;
            }

            return new(value, position, heights[0], slopes);
        }

        return [.. values.Zip(Heights([.. positions], values), TangentOf)];
    }

    /// <summary>For each value, which of some positions takes it highest.</summary>
    public int[] Furthest(CurveValue[] values, double[][] positions) =>
        Array.ConvertAll(Heights(positions, values), heights => Array.IndexOf(heights, heights.Max()));

    /// <summary>By value and position.</summary>
    private double[][] Heights(double[][] positions, CurveValue[] values)
    {
        var heights = Array.ConvertAll(values, _ => new double[positions.Length]);
        var first = 0;
        foreach (var batch in positions.Chunk(tracer.Capacity))
        {
            var points = Array.ConvertAll(batch, region.Free.ValuesAt);
            tracer.Run(points);
            baseline?.Run(points);
            foreach (var (value, ofValue) in values.Zip(heights))
            {
                for (var row = value.IsTotal ? 0 : value.Row; row <= value.Row; row++)
                {
                    AddRow(ofValue.AsSpan(first, batch.Length), value, row);
                }
            }

            first += batch.Length;
        }

        return heights;
    }

    private void AddRow(Span<double> heights, CurveValue value, int row)
    {
        var own = tracer.At(value.Output, row);
        for (var i = 0; i < heights.Length; i++)
        {
            heights[i] += value.Sign * (baseline is null ? own[i] : PairedDifference.Between(own[i], baseline.At(value.Output, row)[i]));
        }
    }
}
