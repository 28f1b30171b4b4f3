using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>The values of one series that are fitted, at the model's times, whether the file has dates or numbers.</summary>
/// <param name="Start">The date of day 0, from which the times count whole days. Null if they are numbers, in the model's unit.</param>
/// <param name="FirstCount">The value at time 0, if there is one.</param>
internal sealed record MeasuredSeries(DateOnly? Start, double? FirstCount, List<Measurement> Values, IReadOnlyList<string> Warnings)
{
    /// <param name="dayLength">The length of a day in the model's unit.</param>
    /// <exception cref="CannotFitException">The window leaves no value, or does not suit the series.</exception>
    public static MeasuredSeries Of(Series series, FitWindow window, double dayLength)
    {
        var measured = series.Numbered is { } values ? Numbered(series, values, window, dayLength) : Dated(series, window);
        if (measured.Values[0].Sd is not null && (series.Kind == CountKind.Cumulative) != window.AsTotals)
        {
            throw new CannotFitException(window.AsTotals
                ? "Its standard deviations are those of new counts. Remove compare = \"cumulative\"."
                : "Its standard deviations are those of running totals. Add compare = \"cumulative\".");
        }

        return measured.WithoutUntried();
    }

    /// <summary>A numbered series at the model's times, or its running totals as far as they are known.</summary>
    public static List<Measurement> KnownValues(Series series, FitWindow window, double dayLength)
    {
        var span = series.Kind switch
        {
            CountKind.Daily => TimeLength.Day,
            CountKind.WeekEnding => TimeLength.Week,
            CountKind.Monthly => TimeLength.Month,
            _ => null,
        };
        var all = series.Numbered!
            .Select(one => new Measurement(InModel(one.Time), one.Value) { Since = Since(one), Trials = one.Trials, Sd = one.Sd })
            .ToList();
        return window.AsTotals ? Totals(all) : all;

        double InModel(double time) => series.TimeUnit?.InModel(time, dayLength) ?? time;

        double? Since(TimedValue value) => value.Since is { } since ? InModel(since) : InModel(value.Time) - span?.InModel(1, dayLength);
    }

    /// <summary>No successes in no trials, as on a day without tests, say nothing of the share.</summary>
    private MeasuredSeries WithoutUntried()
    {
        var tried = Values.FindAll(one => one is not { Trials: 0, Value: 0 });
        if (tried.Count == 0)
        {
            throw new CannotFitException("All of its counts are out of 0 trials.");
        }

        var warning = $"{Plural(Values.Count - tried.Count, "count is", "counts are")} out of 0 trials, and left out.";
        return tried.Count == Values.Count ? this : this with { Values = tried, Warnings = [.. Warnings, warning] };
    }

    private static MeasuredSeries Dated(Series series, FitWindow window)
    {
        var region = window.ToRegion("", series);
        var besides = series.Beside?.ToDictionary() ?? [];
        var trials = (double?)0;
        foreach (var count in window.AsTotals && besides.Count > 0 ? series.Counts : [])
        {
            trials += besides[count.Date].Trials;
            besides[count.Date] = besides[count.Date] with { Trials = trials };
        }

        var values = region.Observations.Select(count =>
        {
            var beside = besides.GetValueOrDefault(region.Start.AddDays(count.Day + window.ShiftDays));
            var since = count.Span > 1 ? count.Day - count.Span : (double?)null;
            return new Measurement(count.Day, count.Count) { Since = since, Trials = beside.Trials, Sd = beside.Sd };
        });
        return new(region.Start, region.FirstCount, [.. values], region.Warnings);
    }

    private static MeasuredSeries Numbered(Series series, IReadOnlyList<TimedValue> values, FitWindow window, double dayLength)
    {
        if (window.Start is not null || window.End is not null || window.ShiftDays != 0)
        {
            throw new CannotFitException("Its times are numbers, so 'start', 'end' and 'shift_days' do not apply. Remove them.");
        }

        window.RequireSuits(series);
        var all = KnownValues(series, window, dayLength);
        if (all.Count < values.Count)
        {
            var time = KnownValues(series, window with { AsTotals = false }, dayLength)[all.Count].Time;
            throw new CannotFitException(
                $"Its count at time {Amount(time)} does not start where the one before ends, so its running total is unknown. " +
                "If the values are totals already, use counts = \"current\" without compare = \"cumulative\".");
        }

        var used = all.FindAll(value => value.Time >= 0);
        if (used.Count == 0)
        {
            throw new CannotFitException("It has no value from time 0 on.");
        }

        var early = all.Count - used.Count;
        string[] warnings = early == 0 ? [] : [$"{Plural(early, "value is", "values are")} from before time 0, and left out."];
        var first = used.Where(value => value.Time == 0).Average(value => (double?)value.Value);
        return new(null, first, used, warnings);
    }

    private static List<Measurement> Totals(List<Measurement> values)
    {
        var totals = new List<Measurement>();
        foreach (var value in values)
        {
            var before = totals.Count > 0 ? totals[^1] : null;
            if (before is not null && (value.Since is not { } since || Math.Abs(since - before.Time) > 1e-9))
            {
                break;
            }

            var total = (double)((decimal)(before?.Value ?? 0) + (decimal)value.Value);
            totals.Add(value with { Value = total, Since = null, Trials = value.Trials + (before?.Trials ?? 0) });
        }

        return totals;
    }
}
