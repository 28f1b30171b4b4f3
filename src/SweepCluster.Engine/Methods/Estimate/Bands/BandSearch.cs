using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Finds the points whose curves make a region's bands. Among all that pass a test, it looks for those that take some values of the
/// curves, projections and differences highest and lowest. Slopes only guide it: each point that it keeps has been simulated and tested.
/// </summary>
/// <param name="alone">Of the one region.</param>
internal sealed class BandSearch(RegionDraft draft, Calibration alone, RegionIntervals intervals)
{
    private const int MostSeeds = 256;
    private const int MostRowsOfCurve = 100;

    private readonly RegionPlan region = draft.Region;
    private readonly double[] estimate = alone.Estimate.Position;

    public void SetDraws()
    {
        var runs = ProjectedRun.AllOf(draft.Plan, region).ToList();
        var choice = new ValueChoice(alone);
        var later = runs.Where(run => !run.Changes.HoldFromStart).Select(CurvesOf);
        var curves = later.Prepend(Slopes(TracerOf(CurveRows.OfFit(draft.Plan, region), null)));
        double[][] seeds = [estimate, .. intervals.Ends, .. Draws.Thin(intervals.Allowed, MostSeeds)];
        var positions = Extend(seeds, choice.Typical(AlongAll(curves)));
        draft.Draws = DrawsAt(positions);

        var counterfactuals = runs.Where(run => run.Changes.HoldFromStart).Select(CurvesOf).ToList();
        var differences = runs.Where(run => run.Baseline is not null).Select(DifferencesOf).ToList();
        if (counterfactuals.Count + differences.Count > 0)
        {
            // The outcomes are what is quoted, so each is pushed for itself.
            var outcomes = choice.Every(differences.SelectMany(one => one.At(estimate, one.Outcomes())));
            var others = choice.Typical(AlongAll([.. differences, .. counterfactuals]));
            draft.CounterfactualDraws = DrawsAt(Extend(positions, [.. outcomes, .. others]));
        }
    }

    /// <summary>The seeds, and the positions that pass on the way as each value is pushed.</summary>
    private double[][] Extend(double[][] seeds, Tangent[] tangents)
    {
        var level = draft.Job.Fit.Level;
        var push = new Push(alone, level, intervals.WorstLossAtEnds(level) - alone.Estimate.Loss);
        IEnumerable<double[]> PushAll(IEnumerable<Tangent> starts) =>
            alone.Objective.Batcher.Run(() => Batcher.All(starts.Select(push.From))).SelectMany(path => path);

        // A seed that still goes furthest lies along a ridge or in another basin, so the value is pushed on from there.
        double[][] positions = [.. seeds, .. PushAll(tangents)];
        List<Tangent> again = [];
        foreach (var ofCurves in tangents.GroupBy(tangent => tangent.Value.Curves, tangent => tangent.Value))
        {
            var furthest = ofCurves.Key.Furthest([.. ofCurves], positions);
            again.AddRange(ofCurves.SelectMany(
                (value, i) => furthest[i] > 0 && furthest[i] < seeds.Length ? value.Curves.At(seeds[furthest[i]], value) : []));
        }

        return [.. positions, .. PushAll(again)];
    }

    private IEnumerable<Tangent> AlongAll(IEnumerable<CurveSlopes> curves) =>
        curves.SelectMany(one => one.At(estimate, one.Values(MostRowsOfCurve)));

    private Draws DrawsAt(double[][] positions) => Draws.Allowed(region.Free.Kernels, Array.ConvertAll(positions, region.Free.ValuesAt));

    private CurveSlopes CurvesOf(ProjectedRun run) => Slopes(TracerOf(run.Rows, run.Changes));

    private CurveSlopes DifferencesOf(ProjectedRun run) =>
        Slopes(TracerOf(run.Rows, run.Changes), TracerOf(run.Baseline!.Rows, run.Baseline.Changes));

    private CurveSlopes Slopes(Tracer tracer, Tracer? baseline = null) => new(draft, alone.Problem.IsStepped, tracer, baseline);

    private Tracer TracerOf(RegionInputs rows, ParameterChanges? changes) =>
        new(draft.Pool, region.Free.Kernels, rows, draft.Outputs, changes);
}
