using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Turns what a region's parts report into new counts with their spans.</summary>
/// <param name="span">Which days a report covers. It differs from the kind only for running totals.</param>
internal sealed class SeriesBuilder(Table table, CountKind kind, CountKind span, MissingDays missing, BesideColumns beside)
{
    public PartSums Sums { get; } = new(table, kind, missing);

    public Series Dated(string region, List<RawCounts> parts)
    {
        var reports = new ReportDays(table, span, missing, parts);
        var first = DateOnly.FromDayNumber(reports.First);
        var last = DateOnly.FromDayNumber(reports.Last);
        var sums = Sums.Of(parts, reports.Days, $"the dates of {region} run from {first.Iso()} to {last.Iso()}");
        var counts = new List<Count>();
        var besides = beside.AreNamed ? new Dictionary<DateOnly, Beside>() : null;
        var coveredTo = (int?)null;
        foreach (var (index, value, own) in Values(parts, reports.Days, sums))
        {
            var (from, to) = reports.Cover(index);
            if (!double.IsNaN(value))
            {
                var takesInGap = kind == CountKind.Cumulative || (missing == MissingDays.InNext && kind != CountKind.Current);
                var days = takesInGap && coveredTo is { } before ? to - before : to - from + 1;
                counts.Add(new(DateOnly.FromDayNumber(to), value, days));
                besides?.Add(counts[^1].Date, own);
            }

            coveredTo = to;
        }

        return new(kind, first, last, counts) { Beside = besides };
    }

    /// <param name="times">The time that each of the parts' days stands for.</param>
    public Series Numbered(string region, List<RawCounts> parts, IReadOnlyList<double> times)
    {
        var ranks = table.Settings.IsLineList
            ? [.. Enumerable.Range(0, times.Count)]
            : ReportDays.Reported(parts, withBlanks: missing != MissingDays.InNext);
        var sums = Sums.Of(parts, ranks, $"{region} has {Plural(ranks.Length, "time")}");
        var repeated = parts is [var only] && kind != CountKind.Cumulative ? only.Known.ToLookup(report => report.Day) : null;
        var values = new List<TimedValue>();
        foreach (var (index, value, own) in Values(parts, ranks, sums).Where(each => !double.IsNaN(each.Value)))
        {
            var time = times[ranks[index]];
            var since = Since(index, time);
            var rows = repeated?.Contains(ranks[index]) == true
                ? repeated[ranks[index]].Select(report => (Value: report.Value, Beside: beside.AreNamed ? beside.Of([report]) : default))
                : [(value, own)];
            values.AddRange(rows.Select(row =>
                new TimedValue(time, row.Value) { Since = since, Trials = row.Beside.Trials, Sd = row.Beside.Sd }));
        }

        return new(kind, default, default, []) { Numbered = values, TimeUnit = table.Settings.TimeUnit };

        double? Since(int index, double time) => kind switch
        {
            CountKind.Cumulative when values.Count > 0 => values[^1].Time,
            CountKind.Cumulative when time > 0 => 0,
            CountKind.New when index > 0 => times[ranks[index - 1]],
            CountKind.New or CountKind.Cumulative => time - (index + 1 < ranks.Length ? Rise(times[ranks[index + 1]], time) : 1),
            _ => null,
        };
    }

    /// <summary>Decimal arithmetic keeps 0.3 - 0.1 at 0.2.</summary>
    private static double Rise(double after, double before) => (double)((decimal)after - (decimal)before);

    /// <summary>
    /// The new count of each report that has one, with what stands beside it. A count that is withheld is NaN: it is not known, but
    /// neither is it part of the next.
    /// </summary>
    private IEnumerable<(int Index, double Value, Beside Beside)> Values(List<RawCounts> parts, int[] days, double[] sums)
    {
        var isTotal = kind == CountKind.Cumulative;
        var known = parts.SelectMany(part => part.Known);
        var begins = isTotal && missing != MissingDays.Zero ? known.Select(report => report.Day).DefaultIfEmpty(int.MaxValue).Min() : 0;
        var withheld = isTotal ? [] : parts.SelectMany(part => part.Withheld).ToHashSet();
        var byDay = beside.AreNamed ? known.ToLookup(report => report.Day) : null;
        var total = 0.0;
        var totalTrials = 0.0;
        for (var index = 0; index < days.Length; index++)
        {
            // A day that is zero only for want of a row has no trials and no standard deviation, so it cannot be fitted.
            var sum = byDay?.Contains(days[index]) == false ? double.NaN : sums[index];
            if (days[index] < begins || (double.IsNaN(sum) && !withheld.Contains(days[index])))
            {
                continue;
            }

            var own = byDay is null ? default : beside.Of(byDay[days[index]]);
            if (!isTotal)
            {
                yield return (index, sum, own);
                continue;
            }

            yield return (index, Rise(sum, total), own with { Trials = own.Trials - totalTrials });
            total = sum;
            totalTrials = own.Trials ?? 0;
        }
    }
}
