using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>The even rows on which a region's curves are drawn, which need not be those on which it is observed.</summary>
internal static class CurveRows
{
    /// <summary>About how many rows make a curve look smooth.</summary>
    private const int SmoothRows = 200;

    private static readonly int[] RoundFactors = [5, 2, 1];

    /// <summary>The rows of the fit itself: up to the last observation or survey.</summary>
    public static RegionInputs OfFit(Plan plan, RegionPlan region)
    {
        var source = plan.Job.Regions[region.Index];
        var surveys = source.Surveys.Select(survey => TimeOf(survey.Date, source, plan.Job.Model));
        return Until(region, surveys.Append(region.Inputs.TimeOf(region.Inputs.Rows)).Max());
    }

    /// <summary>Null for a projection that ends before the region's time 0.</summary>
    public static RegionInputs? OfProjection(RegionPlan region, Projection projection)
    {
        var until = EndOf(projection, region);
        return until < 0 ? null : Until(region, until) with { SwitchTime = StartOf(projection, region) };
    }

    public static double StartOf(Projection projection, RegionPlan region) =>
        projection.IsFromStart ? 0 : projection.FromTime ?? TimeOf(projection.From, region.Inputs);

    public static double EndOf(Projection projection, RegionPlan region) => projection.EndsWithData
        ? region.Inputs.TimeOf(region.Inputs.Rows)
        : projection.UntilTime ?? TimeOf(projection.Until, region.Inputs);

    /// <summary>A date in the model's unit of time.</summary>
    public static double TimeOf(DateOnly date, Region region, ModelDefinition model) =>
        (date.DayNumber - region.Start.DayNumber) * model.DayLength;

    /// <summary>The time of an even row. It is worked out in decimal, so that the third row of a tenth is 0.3.</summary>
    public static double RoundTimeOf(this RegionInputs inputs, int row) =>
        inputs.Timeline.RowLength is > 1e-9 and < 1e9 and var length && (double)(decimal)length == length
            ? (double)(row * (decimal)length)
            : inputs.TimeOf(row);

    /// <summary>For a message: "on 2020-03-12" or "at time 11".</summary>
    public static string When(this RegionInputs inputs, double time) => inputs.DayZero is { } dayZero
        ? $"on {dayZero.AddDays((int)Math.Floor(Math.Clamp(time / inputs.DayLength, -Limits.Days, Limits.Days) + 1e-6)):yyyy-MM-dd}"
        : $"at time {time + 0:G6}";

    private static double TimeOf(DateOnly date, RegionInputs dated) => (date.DayNumber - dated.DayZero!.Value.DayNumber) * dated.DayLength;

    private static RegionInputs Until(RegionPlan region, double time)
    {
        var length = LengthOf(region);
        return region.Inputs with
        {
            Timeline = Timeline.For(region.Kernels.Bound.Model.Definition, length),
            Rows = (int)Math.Min(Limits.Steps + 1, Math.Ceiling(time / length - 1e-6)),
            RowTimes = [],
        };
    }

    private static double LengthOf(RegionPlan region)
    {
        var inputs = region.Inputs;
        var model = region.Kernels.Bound.Model;
        if (!model.IsContinuous)
        {
            return 1;
        }

        if (region.IsDaily || inputs.DailySeries.Count > 0)
        {
            return inputs.DayLength;
        }

        // A flow is an amount per row, so its curve lies among its counts only if the rows are as long as their spans.
        double[] spans =
        [
            .. region.Kernels.Comparisons.Where(comparison => comparison.Series.Output.IsFlow)
                .SelectMany(comparison => inputs.Channels[comparison.Channel].Values)
                .Where(observed => observed.FirstRow > 0)
                .Select(observed => inputs.TimeOf(observed.Row) - inputs.TimeOf(observed.FirstRow - 1))
                .Order(),
        ];
        if (spans.Length > 0)
        {
            return (double)(decimal)(float)spans[spans.Length / 2];
        }

        var fine = Math.Max(inputs.TimeOf(inputs.Rows), 1e-6) / Math.Max(SmoothRows, inputs.Rows);
        var power = Math.Pow(10, Math.Floor(Math.Log10(fine)));
        return (double)(decimal)(power * RoundFactors.FirstOrDefault(factor => factor * power <= fine, 1));
    }
}
