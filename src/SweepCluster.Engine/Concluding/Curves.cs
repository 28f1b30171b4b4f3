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

    public Curve[] OfFit(SeriesFits fits) => Trace(CurveRows.OfFit(plan, region), null, fits, WarningKind.Run, "the fit");

    /// <summary>Those that end before the region's time 0 are left out.</summary>
    public IEnumerable<ProjectedCurves> Projected(SeriesFits fits)
    {
        foreach (var (projection, changes) in plan.Job.Projections.Zip(plan.Changes))
        {
            if (CurveRows.OfProjection(plan, region, projection) is { } inputs)
            {
                var values = ParametersUnder(changes);
                AxisValue Changed(Change change) => new(change.Parameter, values[plan.Model.FindParameter(change.Parameter)]);
                var curves = Trace(inputs, changes, fits, WarningKind.Projection, $"the projection '{projection.Name}'");
                yield return new(projection, [.. projection.Changes.Select(Changed)], curves);
            }
        }
    }

    /// <summary>Every parameter's best or median value, once a projection's changes hold.</summary>
    public double[] ParametersUnder(ParameterChanges changes)
    {
        var model = draft.Draws.Kernels.Trace(draft.Outputs, CurveRows.OfFit(plan, region).Timeline, changes);
        var program = new PointProgram(model.Recurrence.Values);
        return draft.Draws.Centre(point => program.Run(region.Inputs, point));
    }

    /// <param name="kind">Of the warning that the draft gets if something goes wrong in a random model's paths.</param>
    /// <param name="whose">Words for what is traced.</param>
    private Curve[] Trace(RegionInputs inputs, ParameterChanges? changes, SeriesFits fits, WarningKind kind, string whose)
    {
        if (draft.Draws.Lineages is not null)
        {
            inputs = Replay.RowsFor(region, inputs);
        }

        var traced = changes is null && inputs == region.Inputs ? fits.Traced : new(draft, inputs, changes);
        if (traced.Paths?.Fault is { } fault)
        {
            draft.Warnings.Add(new(kind, null, $"{(traced.Paths.HaveAllFailed ? "All" : "Some")} paths of {whose} {fault}"));
        }

        double[]? times = region.IsDaily ? null : [.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)];
        var source = draft.Result.Region;

        Curve CurveOf(Series output, int index)
        {
            var isShifted = !source.IsNumbered
                && region.ObservedSeries.Any(one => plan.Series[one].Output == output || plan.Series[one].Expected == output);
            var start = isShifted ? source.Start.AddDays(plan.Job.Fit.ShiftDays) : source.Start;
            var rows = traced.Of(index);
            var band = draft.Draws.HasBands ? Array.ConvertAll(rows, row => row.Band) : null;
            var (ofCounts, span) = traced.Paths is { } paths ? CountsOf(output, paths, inputs.Rows) : CountsOf(output, fits, rows);
            return new(output.Name, start, Array.ConvertAll(rows, row => row.Centre), Lows(band), Highs(band))
            {
                Times = times,
                CountLow = Lows(ofCounts),
                CountHigh = Highs(ofCounts),
                CountSpan = span,
            };
        }

        return [.. draft.Outputs.Select(CurveOf)];
    }

    private static (Band[]? Bands, int Span) CountsOf(Series output, SeriesFits fits, Spread[] rows) =>
        fits.CountBandsOf(output) is { } counts ? (Array.ConvertAll(rows, counts.AtRow), counts.Span) : (null, 1);

    private (Band[]? Bands, int Span) CountsOf(Series output, Replay paths, int rows)
    {
        var channels = region.ObservedSeries.Where(series => plan.Series[series].Expected == output).SelectMany(paths.CountsOf);
        return channels.FirstOrDefault(channel => channel.CoversRows) is { } counts ? (counts.AtRows(rows), counts.Span) : (null, 1);
    }

    private static double[]? Lows(Band[]? bands) => bands?.Select(band => band.Low).ToArray();

    private static double[]? Highs(Band[]? bands) => bands?.Select(band => band.High).ToArray();
}
