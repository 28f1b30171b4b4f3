using SweepCluster.Engine.Dynamics;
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

    public Curve[] OfFit(SeriesFits fits)
    {
        var rows = RowsToDraw(CurveRows.OfFit(plan, region));
        var traced = rows == region.Inputs ? fits.Traced : new(draft, draft.Draws, rows);
        WarnOfPaths(traced, WarningKind.Run, "the fit");
        return AllOf(traced, rows, fits, draft.Draws.HasBands);
    }

    public ProjectedCurves[] Projected(SeriesFits fits) => [.. ProjectedRun.AllOf(plan, region).Select(run => Projected(run, fits))];

    public RegionInputs RowsToDraw(RegionInputs wanted) => draft.Draws.Lineages is null ? wanted : Replay.RowsFor(region, wanted);

    /// <summary>A line and its band, at the times and dates of an output.</summary>
    public Curve Of(Series output, RegionInputs rows, IReadOnlyList<Spread> spreads, bool hasBand)
    {
        var source = draft.Result.Region;
        var isShifted = !source.IsNumbered
            && region.ObservedSeries.Any(one => plan.Series[one].Output == output || plan.Series[one].Expected == output);
        var start = isShifted ? source.Start.AddDays(plan.Job.Fit.ShiftDays) : source.Start;
        double[]? times = region.IsDaily ? null : [.. Enumerable.Range(0, rows.Rows + 1).Select(rows.RoundTimeOf)];
        return Spread.CurveOf(output.Name, start, times, spreads, hasBand);
    }

    private ProjectedCurves Projected(ProjectedRun run, SeriesFits fits)
    {
        var changed = new ChangedParameters(draft, run);
        var rows = RowsToDraw(run.Rows);
        var traced = new TracedDraws(draft, changed.Draws, rows, run.Changes);

        // A broken bound has a warning of its own, which gives the cause.
        if (changed.Broken.Count == 0)
        {
            WarnOfPaths(traced, WarningKind.Projection, $"the projection '{run.Projection.Name}'");
        }

        AxisValue ValueOf(Change change) => new(change.Parameter, changed.Centre[plan.Model.FindParameter(change.Parameter)]);
        var curves = AllOf(traced, rows, fits, changed.Draws.HasBands);
        return new(WithOwnTimes(run.Projection), [.. run.Projection.WrittenChanges.Select(ValueOf)], curves);
    }

    private Projection WithOwnTimes(Projection projection)
    {
        var (from, until) = (CurveRows.StartOf(projection, region), CurveRows.EndOf(projection, region));
        if (region.Inputs.DayZero is not { } dayZero)
        {
            return projection with { FromTime = from, UntilTime = until };
        }

        DateOnly DateOf(double time) => dayZero.AddDays((int)Math.Round(time / region.Inputs.DayLength));
        return projection with { From = DateOf(from), Until = DateOf(until) };
    }

    private void WarnOfPaths(TracedDraws traced, WarningKind kind, string whose)
    {
        if (traced.Paths?.Fault is { } fault)
        {
            draft.Warnings.Add(new(kind, null, $"{(traced.Paths.HaveAllFailed ? "All" : "Some")} paths of {whose} {fault}"));
        }
    }

    private Curve[] AllOf(TracedDraws traced, RegionInputs rows, SeriesFits fits, bool hasBands)
    {
        Curve WithCounts(Series output, int index)
        {
            var spreads = traced.Of(index);
            var (ofCounts, span) = traced.Paths is { } paths ? CountsOf(output, paths, rows.Rows) : CountsOf(output, fits, spreads);
            return Of(output, rows, spreads, hasBands) with { CountLow = Lows(ofCounts), CountHigh = Highs(ofCounts), CountSpan = span };
        }

        return [.. draft.Outputs.Select(WithCounts)];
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
