using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Conclusions;

/// <summary>The best fit's outputs and projections. A band holds, day by day, the middle share of the replicates' curves.</summary>
internal static class Curves
{
    /// <summary>A band is drawn from as many of the first replicates as this many numbers allow.</summary>
    private const int MostBandValues = 1 << 24;

    public static Curve[] OfBest(FittedRegion fit)
    {
        var last = fit.Region.Surveys.Select(survey => fit.DayOf(survey.Date)).Append(fit.Setup.Feed.Rows).Max();
        return Trace(fit, fit.Setup.Feed with { Rows = last }, null);
    }

    /// <summary>Those that end before the region's day 0 are left out.</summary>
    public static IEnumerable<ProjectedCurves> Projected(FittedRegion fit)
    {
        foreach (var (projection, changes) in fit.Job.Projections.Zip(fit.Plan.Changes).Where(one => fit.DayOf(one.First.Until) >= 0))
        {
            var feed = fit.Setup.Feed with { Rows = fit.DayOf(projection.Until), SwitchDay = fit.DayOf(projection.From) };
            var values = ParametersUnder(fit, changes);
            AxisValue[] changed = [.. projection.Changes.Select(change =>
                new AxisValue(change.Parameter, values[fit.Plan.Model.FindParameter(change.Parameter)]))];
            yield return new(projection, changed, Trace(fit, feed, changes));
        }
    }

    /// <summary>Every parameter of the best fit, once a projection's changes hold.</summary>
    public static double[] ParametersUnder(FittedRegion fit, IReadOnlyDictionary<int, Formula> changes)
    {
        var series = SeriesOf(fit.Plan);
        var model = fit.Setup.Family.Trace(Array.FindAll(series, one => one.Delay == series[0].Delay), fit.Setup.Family.Timeline, changes);
        return new PointProgram(model.Recurrence.Values).Run(fit.Setup.Feed, fit.Grid.ValuesOf(fit.Best));
    }

    private static Series[] SeriesOf(Plan plan)
    {
        var roles = plan.Model.Definition.Roles;
        var named = new[] { roles.Infected, roles.Rt }.Select(plan.Model.FindSeries).OfType<Series>();
        return [.. plan.Model.Outputs.Prepend(plan.Fitted).Concat(named).Distinct()];
    }

    private static Curve[] Trace(FittedRegion fit, Feed feed, IReadOnlyDictionary<int, Formula>? changes)
    {
        var series = SeriesOf(fit.Plan);
        var tracer = new Tracer(fit.Bench, fit.Setup, series, feed, changes).Run(fit.Best);
        var best = series.Select((_, i) => tracer.Curve(i, 0)).ToArray();
        var bands = fit.Job.Bootstrap is { } bootstrap ? Bands(fit, tracer, series.Length, bootstrap.Level) : null;
        return
        [
            .. series.Select((one, i) => new Curve(
                one.Name, fit.Region.Start.AddDays(i == 0 ? fit.Job.Fit.ShiftDays : 0), best[i], bands?[i].Low, bands?[i].High)),
        ];
    }

    private static (double[] Low, double[] High)[] Bands(FittedRegion fit, Tracer tracer, int series, double level)
    {
        var days = tracer.Rows + 1;
        var winners = fit.Winners.Take(Math.Max(100, MostBandValues / days / series)).CountBy(point => point).ToArray();
        var values = new double[series * days][];
        for (var first = 0; first < winners.Length; first += tracer.Capacity)
        {
            tracer.Run([.. winners.Skip(first).Take(tracer.Capacity).Select(winner => winner.Key)]);
            for (var cell = 0; cell < values.Length; cell++)
            {
                tracer.At(cell / days, cell % days).CopyTo((values[cell] ??= new double[winners.Length]).AsSpan(first));
            }
        }

        var weights = Array.ConvertAll(winners, winner => winner.Value);
        return
        [
            .. values.Select(day => Intervals.Central(day, weights, level)).Chunk(days)
                .Select(band => (Array.ConvertAll(band, day => day.Low), Array.ConvertAll(band, day => day.High))),
        ];
    }
}
