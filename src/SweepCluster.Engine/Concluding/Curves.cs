using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>A region's outputs and projections, as the lines and bands of its draws.</summary>
internal sealed class Curves(RegionDraft draft)
{
    private readonly Plan plan = draft.Plan;
    private readonly RegionPlan region = draft.Region;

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

    /// <summary>Every parameter's best or median value, once a projection's changes hold.</summary>
    public double[] ParametersUnder(IReadOnlyDictionary<int, Formula> changes)
    {
        var model = draft.Draws.Kernels.Trace(draft.Outputs, CurveRows.OfFit(plan, region).Timeline, changes);
        var program = new PointProgram(model.Recurrence.Values);
        return draft.Draws.Centre(point => program.Run(region.Inputs, point));
    }

    private Curve[] Trace(RegionInputs inputs, IReadOnlyDictionary<int, Formula>? changes, SeriesFits fits)
    {
        var traced = new TracedDraws(draft, inputs, changes);
        double[]? times = region.IsDaily ? null : [.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)];
        var source = draft.Result.Region;

        Curve CurveOf(Series output, int index)
        {
            var isShifted = !source.IsNumbered
                && region.ObservedSeries.Any(one => plan.Series[one].Output == output || plan.Series[one].Expected == output);
            var start = isShifted ? source.Start.AddDays(plan.Job.Fit.ShiftDays) : source.Start;
            var rows = traced.Of(index);
            var band = draft.Draws.HasBands ? Array.ConvertAll(rows, row => row.Band) : null;
            var counts = fits.CountBandsOf(output);
            var ofCounts = counts is null ? null : Array.ConvertAll(rows, counts.AtRow);
            return new(output.Name, start, Array.ConvertAll(rows, row => row.Centre), Lows(band), Highs(band))
            {
                Times = times,
                CountLow = Lows(ofCounts),
                CountHigh = Highs(ofCounts),
                CountSpan = counts?.Span ?? 1,
            };
        }

        return [.. draft.Outputs.Select(CurveOf)];
    }

    private static double[]? Lows(Band[]? bands) => bands?.Select(band => band.Low).ToArray();

    private static double[]? Highs(Band[]? bands) => bands?.Select(band => band.High).ToArray();
}
