using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>A region's outputs and projections at its fitted point, with their bands.</summary>
internal sealed class Curves(RegionDraft draft)
{
    private readonly Plan plan = draft.Plan;
    private readonly RegionPlan region = draft.Region;
    private readonly Series[] series = Drawn(draft.Plan, draft.Region);

    /// <summary>The region's fitted series, then the model's other outputs and the states that have a role.</summary>
    public static Series[] Drawn(Plan plan, RegionPlan region)
    {
        var roles = plan.Model.Definition.Roles;
        var named = new[] { roles.Infected, roles.Rt }.Select(plan.Model.FindSeries).OfType<Series>();
        return [.. region.ObservedSeries.Select(index => plan.Series[index].Output).Concat(plan.Model.Outputs).Concat(named).Distinct()];
    }

    public Curve[] OfFit(SeriesFits fits) => Trace(CurveRows.OfFit(plan, region), null, fits);

    /// <summary>Those that end before the region's time 0 are left out.</summary>
    public IEnumerable<ProjectedCurves> Projected(SeriesFits fits)
    {
        foreach (var (projection, changes) in plan.Job.Projections.Zip(plan.Changes))
        {
            if (CurveRows.OfProjection(plan, region, projection) is { } inputs)
            {
                var values = ParametersUnder(changes);
                AxisValue Changed(Change change) => new(change.Parameter, values[plan.Model.FindParameter(change.Parameter)]);
                yield return new(projection, [.. projection.Changes.Select(Changed)], Trace(inputs, changes, fits));
            }
        }
    }

    /// <summary>Every parameter of the fitted point, once a projection's changes hold.</summary>
    public double[] ParametersUnder(IReadOnlyDictionary<int, Formula> changes)
    {
        var model = region.Free.Kernels.Trace(series, CurveRows.OfFit(plan, region).Timeline, changes);
        return new PointProgram(model.Recurrence.Values).Run(region.Inputs, draft.Point);
    }

    private Curve[] Trace(RegionInputs inputs, IReadOnlyDictionary<int, Formula>? changes, SeriesFits fits)
    {
        var tracer = new Tracer(draft.Pool, region.Free.Kernels, inputs, series, changes).Run(draft.Point);
        var bands = draft.Bands is null ? null : new BandTracer(draft.Pool, draft.Bands, inputs, series, changes);
        double[]? times = region.IsDaily ? null : [.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)];
        var source = draft.Result.Region;

        Curve CurveOf(Series output, int index)
        {
            var isShifted = !source.IsNumbered && region.ObservedSeries.Any(one => plan.Series[one].Output == output);
            var values = tracer.Curve(index, 0);
            var band = bands?.Of(index);
            var ofCounts = fits.CountBandsOf(output) is { } counts
                ? values.Select((value, row) => counts.At(value, band?[row] ?? new(value, value))).ToArray()
                : null;
            return new(
                output.Name, isShifted ? source.Start.AddDays(plan.Job.Fit.ShiftDays) : source.Start, values, Lows(band), Highs(band))
            {
                Times = times,
                CountLow = Lows(ofCounts),
                CountHigh = Highs(ofCounts),
            };
        }

        return [.. series.Select(CurveOf)];
    }

    private static double[]? Lows(Band[]? bands) => bands?.Select(band => band.Low).ToArray();

    private static double[]? Highs(Band[]? bands) => bands?.Select(band => band.High).ToArray();
}
