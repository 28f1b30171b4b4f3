using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>One output on one row of the fit or of a projection, times a sign.</summary>
internal sealed record CurveValue(CurveSlopes Curves, int Output, int Row, int Sign = 1);

/// <summary>A value at one position, with its slope by each parameter.</summary>
internal sealed record Tangent(CurveValue Value, double[] Position, double Height, double[] Slopes)
{
    public Tangent Negated() => new(Value with { Sign = -Value.Sign }, Position, -Height, Array.ConvertAll(Slopes, slope => -slope));
}

/// <summary>The curves of the fit or of one projection at any position, with their slopes by finite differences.</summary>
internal sealed class CurveSlopes(RegionDraft draft, Tracer tracer, bool[] isStepped)
{
    private const double Nudge = 1e-7;

    private readonly RegionPlan region = draft.Region;

    public static IEnumerable<CurveSlopes> AllOf(RegionDraft draft, bool[] isStepped)
    {
        var (plan, region) = (draft.Plan, draft.Region);
        yield return new(draft, new(draft.Pool, region.Free.Kernels, CurveRows.OfFit(plan, region), draft.Outputs), isStepped);
        foreach (var (projection, changes) in plan.Job.Projections.Zip(plan.Changes))
        {
            if (CurveRows.OfProjection(plan, region, projection) is { } rows)
            {
                yield return new(draft, new(draft.Pool, region.Free.Kernels, rows, draft.Outputs, changes), isStepped);
            }
        }
    }

    /// <summary>Some evenly spaced values of each output, from the last row back.</summary>
    public CurveValue[] Values(int mostRows)
    {
        var rows = Draws.Thin([.. Enumerable.Range(0, tracer.Rows + 1).Reverse()], mostRows);
        return [.. draft.Outputs.SelectMany((_, output) => rows.Select(row => new CurveValue(this, output, row)))];
    }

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
            tracer.Run(Array.ConvertAll(batch, region.Free.ValuesAt));
            for (var i = 0; i < values.Length; i++)
            {
                Vectors.AddTo(heights[i].AsSpan(first, batch.Length), values[i].Sign, tracer.At(values[i].Output, values[i].Row));
            }

            first += batch.Length;
        }

        return heights;
    }
}
