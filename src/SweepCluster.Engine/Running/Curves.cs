using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Running;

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

    public Curve[] OfFit() => Trace(CurveRows.OfFit(plan, region), null);

    /// <summary>Those that end before the region's time 0 are left out.</summary>
    public IEnumerable<ProjectedCurves> Projected()
    {
        foreach (var (projection, changes) in plan.Job.Projections.Zip(plan.Changes))
        {
            if (CurveRows.OfProjection(plan, region, projection) is { } inputs)
            {
                var values = ParametersUnder(changes);
                AxisValue Changed(Change change) => new(change.Parameter, values[plan.Model.FindParameter(change.Parameter)]);
                yield return new(projection, [.. projection.Changes.Select(Changed)], Trace(inputs, changes));
            }
        }
    }

    /// <summary>Every parameter of the fitted point, once a projection's changes hold.</summary>
    public double[] ParametersUnder(IReadOnlyDictionary<int, Formula> changes)
    {
        var model = region.Free.Kernels.Trace(series, CurveRows.OfFit(plan, region).Timeline, changes);
        return new PointProgram(model.Recurrence.Values).Run(region.Inputs, draft.Point);
    }

    private Curve[] Trace(RegionInputs inputs, IReadOnlyDictionary<int, Formula>? changes)
    {
        var tracer = new Tracer(draft.Pool, region.Free.Kernels, inputs, series, changes).Run(draft.Point);
        var bands = draft.Bands is { } source ? new BandTracer(draft.Pool, source, inputs, series, changes) : null;
        double[]? times = region.IsDaily ? null : [.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)];
        var curves = new Curve[series.Length];
        for (var i = 0; i < series.Length; i++)
        {
            var isFitted = region.ObservedSeries.Any(index => plan.Series[index].Output == series[i]);
            var start = draft.Result.Region.IsNumbered || !isFitted ? draft.Result.Region.Start : draft.Result.Region.Start.AddDays(plan.Job.Fit.ShiftDays);
            var band = bands?.Of(i);
            curves[i] = new(series[i].Name, start, tracer.Curve(i, 0), band?.Select(one => one.Low).ToArray(), band?.Select(one => one.High).ToArray())
            {
                Times = times,
            };
        }

        return curves;
    }
}
