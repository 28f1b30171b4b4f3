using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>When a series will be reported, and what each report will cover, if it goes on as it lately has.</summary>
/// <remarks>Times are those of measurements: days since the region's start, or numbers in the model's unit.</remarks>
internal sealed class ReportCalendar
{
    /// <summary>So many reports outvote a holiday or a missing week, and soon follow a change from daily to weekly counts.</summary>
    private const int Latest = 9;

    private const double DaysInMonth = 365.25 / 12;

    /// <summary>The day of the month that stands for its end.</summary>
    private const int LastDay = 31;

    // Those of the latest reports.
    private readonly double[] times;

    // The date that is reported at time 0. Null in a numbered region.
    private readonly DateOnly? dayZero;

    // The time of a report that kept the usual rhythm.
    private readonly double anchor;

    // 0 where measurements do not say since when they count.
    private readonly double span;

    private readonly double? trials;

    // Null unless the reports follow calendar months.
    private readonly int? dayOfMonth;

    /// <param name="measurements">At least one.</param>
    public ReportCalendar(IEnumerable<Measurement> measurements, Region region, Job job)
    {
        var oneAtEachTime = measurements.OrderBy(one => one.Time).GroupBy(one => one.Time, (_, same) => same.Last());
        Measurement[] latest = [.. oneAtEachTime.TakeLast(Latest)];
        times = Array.ConvertAll(latest, one => one.Time);
        Last = latest[^1];
        trials = Last.Trials is null ? null : Median(latest.Select(one => one.Trials ?? 0));
        span = Median(latest.Skip(latest.Length > 1 ? 1 : 0).Select(one => one.Time - one.Since ?? 0));
        Step = times.Length > 1 ? Median(times.Zip(times.Skip(1), (before, next) => next - before)) : StepOfOne(region, job.Model);
        HasUnusualSpans = latest.Skip(1).Any(one => one.Time - one.Since > 1.5 * span);
        anchor = Last.Time;
        if (region.IsNumbered)
        {
            return;
        }

        dayZero = region.Start.AddDays(job.Fit.ShiftDays);
        if (IsWholeMonths(Step) && Majority(times.Select(DayOfMonthAt)) is { } day)
        {
            dayOfMonth = day;
            Step = Months(Step) * DaysInMonth;
        }
        else if (Majority(times.Select(time => time % Step)) is { } phase)
        {
            anchor = times.Last(time => time % Step == phase);
        }
    }

    public Measurement Last { get; }

    /// <summary>Whether any of the latest reports is for a much longer time than those to come are taken to be.</summary>
    public bool HasUnusualSpans { get; }

    /// <summary>Whether over a quarter of the latest reports fell between steps, as those of Mondays and Thursdays do.</summary>
    public bool IsUneven => dayOfMonth is null
        && 4 * times.Count(time => Math.Abs(Math.IEEERemainder(time - anchor, Step)) > Step / 10) > times.Length;

    /// <summary>From one report to the next. For calendar months it is their mean length.</summary>
    public double Step { get; }

    /// <summary>The number of the first report that is still to come after a time.</summary>
    public int FirstAfter(double time)
    {
        // A report that came a day early has taken the place of the one that was due.
        var after = Math.Max(time + 1e-9 * Step, Last.Time + Step / 2);
        var number = Math.Max(0, (int)((after - anchor) / Step) - 1);
        while (TimeAt(number * Step) <= after)
        {
            number++;
        }

        return number;
    }

    /// <summary>It has a value of NaN, the usual trials, and the sd of the last one that was made.</summary>
    public Measurement Report(int number) =>
        Last with { Time = TimeAt(number * Step), Since = SinceAt(number * Step), Value = double.NaN, Trials = trials };

    /// <summary>The lower of two middle values, so that it is one of them.</summary>
    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(sorted.Length - 1) / 2];
    }

    private static T? Majority<T>(IEnumerable<T> values)
        where T : struct
    {
        var counts = values.CountBy(value => value).ToList();
        var (commonest, count) = counts.MaxBy(one => one.Value);
        return 2 * count > counts.Sum(one => one.Value) ? commonest : null;
    }

    private static int Months(double days) => (int)Math.Round(days / DaysInMonth);

    private static bool IsWholeMonths(double days) => Months(days) > 0 && Math.Abs(days - Months(days) * DaysInMonth) < 3;

    /// <summary>A lone report is followed by one of its own span, or else after a day or a unit of time.</summary>
    private double StepOfOne(Region region, ModelDefinition model)
    {
        var shortest = region.IsNumbered || RowPlacer.IsDaily(region, model) ? 1 : Math.Round(1 / model.DayLength);
        return span > 0 ? span : shortest;
    }

    private int DayOfMonthAt(double time)
    {
        var date = dayZero!.Value.AddDays((int)time);
        return date.AddDays(1).Day == 1 ? LastDay : date.Day;
    }

    private double TimeAt(double sinceAnchor)
    {
        if (dayOfMonth is not { } day)
        {
            return anchor + sinceAnchor;
        }

        var month = dayZero!.Value.AddDays((int)anchor).AddMonths(Months(sinceAnchor));
        var date = new DateOnly(month.Year, month.Month, Math.Min(day, DateTime.DaysInMonth(month.Year, month.Month)));
        return date.DayNumber - dayZero.Value.DayNumber;
    }

    private double? SinceAt(double sinceAnchor)
    {
        if (span == 0)
        {
            return null;
        }

        return IsWholeMonths(span) ? TimeAt(sinceAnchor - span) : TimeAt(sinceAnchor) - span;
    }
}
