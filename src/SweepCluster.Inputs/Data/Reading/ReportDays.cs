using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>The days on which a region's reports are expected, and the days that each of them covers.</summary>
internal sealed class ReportDays
{
    public const int Week = 7;

    /// <summary>A weekly report may come up to three days early or late.</summary>
    public const int ShortestWeek = 4;

    private readonly Table table;
    private readonly CountKind kind;

    /// <summary>The periods that the rows give for themselves, and the gaps between them. None if rows give one date.</summary>
    private readonly List<(int From, int To)> periods;

    public ReportDays(Table table, CountKind kind, MissingDays missing, List<RawCounts> parts)
    {
        this.table = table;
        this.kind = kind;
        var first = parts.Min(part => part.First);
        var last = parts.Max(part => part.Last);
        periods = WithGaps(RawCounts.PeriodsOf(parts), first, last);
        Days = kind switch
        {
            _ when periods.Count > 0 => [.. periods.Select(period => period.To)],
            CountKind.WeekEnding or CountKind.WeekStarting => Weeks(Reported(parts, withBlanks: false), first, last),
            CountKind.Monthly => Months(parts, first, last),
            CountKind.New => Reported(parts, withBlanks: missing != MissingDays.InNext),
            CountKind.PeriodStarting => Reported(parts, withBlanks: true),
            _ => [.. Enumerable.Range(first, last - first + 1)],
        };
        First = Days is [] ? first : Math.Min(first, Cover(0).From);
        Last = Days is [] ? last : Math.Max(last, Cover(Days.Length - 1).To);
    }

    /// <summary>In order.</summary>
    public int[] Days { get; }

    /// <summary>The first day that the region has a row for, or that its first report covers.</summary>
    public int First { get; }

    public int Last { get; }

    /// <summary>The days that have a row, in order.</summary>
    public static int[] Reported(List<RawCounts> parts, bool withBlanks) =>
    [
        .. parts.SelectMany(part => part.Known.Select(report => report.Day).Concat(part.Withheld).Concat(withBlanks ? part.Blank : []))
            .Distinct()
            .Order(),
    ];

    /// <summary>The first and the last day that one of the reports covers. A late one covers the days since the one before.</summary>
    public (int From, int To) Cover(int index)
    {
        var day = Days[index];
        var next = index + 1 < Days.Length ? Days[index + 1] : (int?)null;
        return kind switch
        {
            _ when periods.Count > 0 => periods[index],
            CountKind.WeekEnding or CountKind.New when index > 0 => (Days[index - 1] + 1, day),
            CountKind.WeekEnding => (day - Week + 1, day),
            CountKind.New => (day - ((next - day) ?? 1) + 1, day),
            CountKind.WeekStarting => (day, (next ?? (day + Week)) - 1),
            CountKind.PeriodStarting => (day, (next ?? (index > 0 ? StepOn(Days[index - 1], day) : day + 1)) - 1),
            CountKind.Monthly => (MonthStart(day).DayNumber, MonthStart(day).AddMonths(1).DayNumber - 1),
            _ => (day, day),
        };
    }

    private static List<(int From, int To)> WithGaps(List<RowPeriod> own, int first, int last)
    {
        var all = new List<(int From, int To)>();
        var next = first;
        foreach (var period in own)
        {
            all.Add((next, period.First - 1));
            all.Add((period.First, period.Last));
            next = period.Last + 1;
        }

        all.Add((next, last));
        return own is [] ? [] : all.FindAll(period => period.From <= period.To);
    }

    /// <summary>The day that lies as far after the second as that does after the first: in months, if both start one.</summary>
    private static int StepOn(int before, int day)
    {
        var (from, to) = (DateOnly.FromDayNumber(before), DateOnly.FromDayNumber(day));
        var months = (12 * (to.Year - from.Year)) + to.Month - from.Month;
        return from.Day == 1 && to.Day == 1 ? to.AddMonths(months).DayNumber : day + day - before;
    }

    /// <summary>Whether two dates are out of step as weeks, and both start or end a month, or the first stands for a year.</summary>
    private static bool AreMonthsApart(int before, int after)
    {
        static bool StartsMonth(int day) => DateOnly.FromDayNumber(day).Day == 1;

        var isYear = DateOnly.FromDayNumber(before).DayOfYear == 1 && after - before >= 365;
        return (after - before) % Week != 0
            && (isYear || (StartsMonth(before) && StartsMonth(after)) || (StartsMonth(before + 1) && StartsMonth(after + 1)));
    }

    private static DateOnly MonthStart(int day)
    {
        var date = DateOnly.FromDayNumber(day);
        return new(date.Year, date.Month, 1);
    }

    private static string Iso(int day) => DateOnly.FromDayNumber(day).Iso();

    /// <summary>The reported days, and one for each week that has no report. The report beside a gap keeps its seven days.</summary>
    private int[] Weeks(int[] reported, int first, int last)
    {
        if (reported is [])
        {
            return [];
        }

        var days = new List<int>(reported);
        foreach (var (before, after) in reported.Zip(reported.Skip(1)))
        {
            if (after - before < ShortestWeek)
            {
                throw NotSo("weekly", $"{Iso(after)} is only {Plural(after - before, "day")} after {Iso(before)}");
            }

            if (AreMonthsApart(before, after))
            {
                throw NotSo("weekly", $"{Iso(before)} and the next date, {Iso(after)}, seem to be of months or years");
            }

            for (var step = Week; step <= after - before - ShortestWeek; step += Week)
            {
                days.Add(kind == CountKind.WeekEnding ? after - step : before + step);
            }
        }

        days.AddRange(Enumerable.Range(1, (reported[0] - first) / Week).Select(weeks => reported[0] - (weeks * Week)));
        days.AddRange(Enumerable.Range(1, (last - reported[^1]) / Week).Select(weeks => reported[^1] + (weeks * Week)));
        return [.. days.Order()];
    }

    /// <summary>A day of each month: the one that it is reported on, or else its first.</summary>
    private int[] Months(List<RawCounts> parts, int first, int last)
    {
        var byMonth = new Dictionary<DateOnly, int>();
        foreach (var day in Reported(parts, withBlanks: false))
        {
            if (!byMonth.TryAdd(MonthStart(day), day))
            {
                throw NotSo("monthly", $"{Iso(byMonth[MonthStart(day)])} and {Iso(day)} are in the same month");
            }
        }

        var days = new List<int>();
        for (var month = MonthStart(first); month.DayNumber <= last; month = month.AddMonths(1))
        {
            days.Add(byMonth.GetValueOrDefault(month, month.DayNumber));
        }

        return [.. days];
    }

    private InputException NotSo(string period, string reason)
    {
        Edge? edge = kind switch { CountKind.WeekStarting => Edge.First, CountKind.WeekEnding => Edge.Last, _ => null };
        var uneven = SpanAdvice.Either([.. new SpanAdvice(table.Settings, edge).Uneven]);
        return new(
            table.Path,
            $"The counts cannot be {period}, since {reason}. If a date is wrong, correct it." +
            (table.Settings.Counts == CountKind.Cumulative ? "" : $" Otherwise use {uneven}."));
    }
}
