using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// Mends the dates of weekly reports that lie too close to another to be a week's. Such a date is moved to the usual day of the week,
/// if the week beside it has no report.
/// </summary>
internal sealed class SlippedDates(Table table)
{
    private const int Week = ReportDays.Week;

    private readonly List<(RawCount Report, int To)> moved = [];

    public string? Warning => moved is [var (report, to), ..]
        ? $"{Plural(moved.Count, "date is", "dates are")} out of step with the other weeks, and moved: {Iso(report.Day)} " +
            $"{(table.CitesLines ? $"{table.At(report.Line)} " : "")}is read as {Iso(to)}. Check {(moved.Count == 1 ? "it" : "them")}."
        : null;

    /// <param name="parts">Those that are added up for one region, each with one report a day.</param>
    public void Mend(List<RawCounts> parts)
    {
        var days = ReportDays.Reported(parts, withBlanks: false);
        var (weekday, count) = days.CountBy(day => day % Week).OrderByDescending(pair => pair.Value).FirstOrDefault();
        if (3 * count < 2 * days.Length)
        {
            return;
        }

        var crowded = days.Zip(days.Skip(1)).Where(pair => pair.Second - pair.First < ReportDays.ShortestWeek)
            .SelectMany(pair => new[] { pair.First, pair.Second });
        foreach (var day in crowded.Distinct().Where(day => day % Week != weekday && !IsPartWeek(days, day)))
        {
            var before = day - ((day - weekday) % Week);
            parts.ForEach(part => Move(part, day, before));
        }
    }

    private static string Iso(int day) => DateOnly.FromDayNumber(day).Iso();

    /// <summary>A file that starts on the first of a month, or stops on its last, may have cut a week short there.</summary>
    private static bool IsPartWeek(int[] days, int day) =>
        (day == days[0] && DateOnly.FromDayNumber(day).Day == 1) || (day == days[^1] && DateOnly.FromDayNumber(day + 1).Day == 1);

    /// <param name="before">The last of the usual days before the one that has slipped.</param>
    private void Move(RawCounts part, int day, int before)
    {
        var others = ReportDays.Reported([part], withBlanks: false).Except([day]).ToList();
        var free = new[] { before, before + Week }
            .Where(usual => !others.Exists(other => Math.Abs(other - usual) < ReportDays.ShortestWeek));
        foreach (var to in free.OrderBy(usual => Math.Abs(usual - day)).Take(1))
        {
            moved.AddRange(part.Known.Where(report => report.Day == day).Select(report => (report, to)));
            part.Redate(day, to);
        }
    }
}
