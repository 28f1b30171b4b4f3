namespace SweepCluster.Reports.Figures;

/// <summary>Where a region's times lie along a chart: at the day numbers of their dates, or at numbers in the model's unit.</summary>
internal sealed class TimeAxis(ModelDefinition model, Region region)
{
    public double[] Of(Curve curve)
    {
        var times = new double[curve.Values.Count];
        for (var row = 0; row < times.Length; row++)
        {
            times[row] = curve.Times is null ? curve.Start.DayNumber + row : At(curve, curve.Times[row]);
        }

        return times;
    }

    /// <summary>A time of the model.</summary>
    public double Of(double time) => region.IsNumbered ? time : region.Start.DayNumber + (time / model.DayLength);

    /// <summary>Whether a place along the chart is finite or, as a date, no further from day 0 than a run can go.</summary>
    public bool CanShow(double place) =>
        region.IsNumbered ? double.IsFinite(place) : Math.Abs(place - region.Start.DayNumber) <= Limits.Days;

    /// <summary>The end of the span that an observation counts.</summary>
    public static double Of(FittedValue value) => value.Date?.DayNumber ?? value.Time;

    /// <summary>Where a projection's changes begin to act on one of its curves.</summary>
    public double ChangeIn(Curve curve, Projection projection) => region.IsNumbered
        ? projection.FromTime ?? 0
        : curve.Start.DayNumber + projection.From.DayNumber - region.Start.DayNumber;

    /// <summary>The distance from one of a curve's values to the next.</summary>
    public double StepOf(Curve curve) => curve.Times is [var first, var second, ..] ? At(curve, second) - At(curve, first) : 1;

    /// <summary>For how many of its curve's steps an observation counts. One that is read at a moment counts for one.</summary>
    public double StepsIn(FittedValue value, Curve curve)
    {
        var steps = value.Span / StepOf(curve);

        // A calendar month is one step of a monthly model, whatever its days.
        if (model.Time == TimeKind.Discrete)
        {
            return Math.Max(1, Math.Round(steps));
        }

        return steps > 0 ? steps : 1;
    }

    public Scale Between(double first, double last) => region.IsNumbered
        ? Scale.Tight([first, last], margin: 0.015) with { Title = $"Time in {model.TimeUnitName()}" }
        : Scale.Dates(DateAt(first), DateAt(last));

    /// <summary>Such as "On 3 May 2020" or "At week 12", to begin a sentence.</summary>
    public string When(double time) =>
        region.IsNumbered ? $"At {model.OneTimeUnit()} {Words.Number(time)}" : $"On {Words.Date(DateAt(time))}";

    /// <summary>The length of a curve's step, such as "day" or "0.5 weeks".</summary>
    public string StepName(Curve curve) => curve.Times is [var first, var second, ..] && second - first != 1
        ? $"{Words.Number(second - first)} {model.TimeUnitName()}"
        : (curve.Times is null ? "day" : model.OneTimeUnit());

    private static DateOnly DateAt(double dayNumber) => DateOnly.FromDayNumber((int)Math.Round(dayNumber));

    private double At(Curve curve, double time) => region.IsNumbered ? time : curve.Start.DayNumber + (time / model.DayLength);
}
