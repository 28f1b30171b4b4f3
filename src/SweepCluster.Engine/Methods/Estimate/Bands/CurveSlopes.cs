using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>One output on one row of the fit or of a projection, times a sign.</summary>
internal sealed record CurveValue(CurveSlopes Curves, int Output, int Row, int Sign = 1);

/// <summary>The curves of the fit or of one projection at any position, with their slopes by finite differences.</summary>
internal sealed class CurveSlopes(RegionDraft draft, Tracer tracer, bool[] isStepped)
{
    private const double Nudge = 1e-7;

    private readonly RegionPlan region = draft.Region;

    public static IEnumerable<CurveSlopes> AllOf(RegionDraft draft, bool[] isStepped)
    {
        var (plan, region) = (draft.Plan, draft.Region);
        return plan.Job.Projections.Zip(plan.Changes, (one, changes) => (Rows: CurveRows.OfProjection(plan, region, one), changes))
            .Where(one => one.Rows is not null)
            .Select(one => new Tracer(draft.Pool, region.Free.Kernels, one.Rows!, draft.Outputs, one.changes))
            .Prepend(new(draft.Pool, region.Free.Kernels, CurveRows.OfFit(plan, region), draft.Outputs))
            .Select(tracer => new CurveSlopes(draft, tracer, isStepped));
    }

    /// <summary>Some evenly spaced values of each output, from the last row back.</summary>
    public CurveValue[] Values(int mostRows)
    {
        var rows = Draws.Thin([.. Enumerable.Range(0, tracer.Rows + 1).Reverse()], mostRows);
        return [.. draft.Outputs.SelectMany((_, output) => rows.Select(row => new CurveValue(this, output, row)))];
    }

    /// <summary>Each of some values at a position, with its slope by each parameter.</summary>
    public (double Height, double[] Slopes)[] At(double[] position, params CurveValue[] values)
    {
        bool MayRise(int axis) => !ModelBounds.BrokenAt(region, ModelBounds.Moved(position, axis, Nudge)).Any();
        double[] steps = [.. position.Select((at, axis) => at + Nudge <= 1 && MayRise(axis) ? Nudge : -Nudge)];
        var neighbours = steps.Select((step, axis) => ModelBounds.Moved(position, axis, isStepped[axis] ? 0 : step));
        var heights = Heights([position, .. neighbours], values);
        double Slope(int value, int axis) =>
            (heights[1 + axis][value] - heights[0][value]) / steps[axis] is var slope && double.IsFinite(slope) ? slope : 0;
        return [.. heights[0].Select((height, value) => (height, steps.Select((_, axis) => Slope(value, axis)).ToArray()))];
    }

    /// <summary>For each value, which of some positions takes it highest.</summary>
    public IEnumerable<(CurveValue Value, int Point)> Furthest(CurveValue[] values, double[][] positions)
    {
        var heights = Heights(positions, values);
        return values.Select((value, i) => (value, Enumerable.Range(0, heights.Count).MaxBy(point => heights[point][i])));
    }

    /// <summary>By position and value.</summary>
    private List<double[]> Heights(double[][] positions, CurveValue[] values)
    {
        var heights = new List<double[]>();
        foreach (var batch in positions.Chunk(tracer.Capacity))
        {
            tracer.Run(Array.ConvertAll(batch, region.Free.ValuesAt));
            heights.AddRange(batch.Select((_, point) => Array.ConvertAll(values, one => one.Sign * tracer.At(one.Output, one.Row)[point])));
        }

        return heights;
    }
}
