using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Runs a point again with finer steps, to see whether its fixed step is short enough.</summary>
internal static class StepCheck
{
    /// <summary>The share of its peak by which a curve may move.</summary>
    private const double Tolerance = 1e-3;

    /// <param name="series">The curve that matters most. The states are checked too.</param>
    /// <param name="point">A value for each of the region's free parameters.</param>
    /// <param name="whose">Words for the point, such as "the best fit's".</param>
    public static Warning? Of(SimulatorPool pool, RegionPlan region, Series series, double[] point, string whose)
    {
        var model = region.Kernels.Bound.Model;
        var inputs = region.Inputs;
        if (!model.IsContinuous || model.IsRandom || (inputs.Timeline.IsAdaptive && model.Delays.Count == 0))
        {
            return null;
        }

        Series[] traced = [.. model.Series.Union([series])];
        int[] compared = [Array.IndexOf(traced, series), .. Enumerable.Range(0, model.Changes.Count)];
        double[][] CurvesWith(RegionInputs steps)
        {
            var tracer = new Tracer(pool, region.Free.Kernels, steps, traced).Run(point);
            return tracer.StopOf(0) is null ? Array.ConvertAll(compared, one => tracer.Curve(one, 0)) : [];
        }

        var coarse = CurvesWith(inputs);
        foreach (var (name, steps) in FinerSteps(model, inputs))
        {
            foreach (var (i, fine) in CurvesWith(steps).Index())
            {
                var moved = coarse[i].Zip(fine, (a, b) => a.Equals(b) ? 0 : Math.Abs(a - b)).Aggregate(Math.Max);
                var peak = fine.Where(double.IsFinite).DefaultIfEmpty().Max(Math.Abs);
                if (!(moved <= Tolerance * peak))
                {
                    var by = double.IsFinite(moved / peak) ? $"by {100 * moved / peak:G3} % of its peak" : "out of all proportion";
                    var message = $"{name} moves {whose} curve of {traced[compared[i]].Name} {by}. {Remedy(inputs.Timeline)}";
                    return new(WarningKind.IntegrationStep, null, message);
                }
            }
        }

        return null;
    }

    private static string Remedy(Timeline timeline) => timeline switch
    {
        { IsAdaptive: true } => "A tolerance of 1e-9 gives a delay twice as many cells as usual, and one of 1e-11 four times.",
        { WarmUpSteps: 0 } => "Set a shorter step, or a tolerance.",
        _ => "Set a shorter step or more warm_up_steps, or a tolerance.",
    };

    // Half a step can miss a brief pulse just as the whole one does. Adaptive steps cannot, but they may stop.
    private static IEnumerable<(string Name, RegionInputs Steps)> FinerSteps(Model model, RegionInputs inputs)
    {
        if (inputs.Timeline is { IsAdaptive: true } own)
        {
            yield return ("Halving the cells of the delays", inputs with { Timeline = own with { DelayFineness = 2 * own.DelayFineness } });
            yield break;
        }

        yield return ("Halving the integration step", inputs with { Timeline = inputs.Timeline.Halved() });
        var namesTime = model.Equations.SelectMany(formula => formula.Names).Any(name => name.Text == Model.Time);
        if (namesTime || model.FirstUseOfWeekday is not null || model.Events.Count > 0 || inputs.DailySeries.Count > 0)
        {
            var adaptive = model.Definition with { Tolerance = ModelDefinition.UsualTolerance };
            var timeline = Timeline.For(adaptive, inputs.Timeline.RowLength) with { DelayFineness = inputs.Timeline.DelayFineness };
            yield return ("Integrating with adaptive steps", inputs with { Timeline = timeline, Tolerance = adaptive.Tolerance.Value });
        }
    }
}
