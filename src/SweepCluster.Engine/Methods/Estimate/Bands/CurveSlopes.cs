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
    public IEnumerable<CurveValue> Values(int mostRows) =>
        from output in Enumerable.Range(0, draft.Outputs.Length)
        from back in Draws.Thin([.. Enumerable.Range(0, tracer.Rows + 1)], mostRows)
        select new CurveValue(this, output, tracer.Rows - back);

    /// <summary>Simulates a position and its neighbours, and gives a way to read any value there with its slopes.</summary>
    public Func<CurveValue, (double Height, double[] Slopes)> Around(double[] position)
    {
        bool MayRise(int axis) => !ModelBounds.BrokenAt(region, ModelBounds.Moved(position, axis, Nudge)).Any();
        double[] steps = [.. position.Select((at, axis) => at + Nudge <= 1 && MayRise(axis) ? Nudge : -Nudge)];
        var neighbours = steps.Select((step, axis) => ModelBounds.Moved(position, axis, isStepped[axis] ? 0 : step));
        var runs = Trace([position, .. neighbours]).ToArray();
        return value =>
        {
            var height = Read(runs[0], value);
            var slopes = steps.Select((step, axis) => (Read(runs[1 + axis], value) - height) / step);
            return (height, [.. slopes.Select(slope => double.IsFinite(slope) ? slope : 0)]);
        };
    }

    /// <summary>For each value, which of some positions takes it highest.</summary>
    public IEnumerable<(CurveValue Value, int Point)> Furthest(CurveValue[] values, double[][] positions)
    {
        double[][] heights = [.. Trace(positions).Select(run => Array.ConvertAll(values, value => Read(run, value)))];
        return values.Select((value, i) => (value, Enumerable.Range(0, heights.Length).MaxBy(point => heights[point][i])));
    }

    private static double Read(double[][] run, CurveValue value) => value.Sign * run[value.Output][value.Row];

    /// <summary>For each position, by output and row.</summary>
    private IEnumerable<double[][]> Trace(double[][] positions) => positions.Chunk(tracer.Capacity).SelectMany(batch =>
    {
        tracer.Run(Array.ConvertAll(batch, region.Free.ValuesAt));
        return batch.Select((_, point) => draft.Outputs.Select((_, output) => tracer.Curve(output, point)).ToArray());
    });
}
