using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// Finds weeks or months that stand beside a year which is not their own, such as a calendar year beside an ISO week, or the year in
/// which a season began. Rows that are otherwise in order then jump by a year.
/// </summary>
internal static class TurnOfYear
{
    /// <summary>A year of weeks has one of these lengths.</summary>
    private static readonly int[] Years = [52 * 7, 53 * 7];

    public static void RefuseJump(Table table, Layout layout, RawCounts part)
    {
        if (layout.Scheme.Period == Period.Day || layout.Dates is [] || layout.Periods is not null)
        {
            return;
        }

        // Where many dates repeat, the rows start again for each of several groups.
        var rows = part.Known.OrderBy(report => report.Line).ToList();
        var repeats = rows.Count - rows.DistinctBy(report => report.Day).Count();
        var steps = rows.Zip(rows.Skip(1), (before, after) => after.Day - before.Day).ToList();
        var direction = steps.Count(IsNext) >= steps.Count(step => IsNext(-step)) ? 1 : -1;
        steps = steps.ConvertAll(step => direction * step);
        var areInOrder = steps.Exists(IsNext) && 2 * steps.Count(step => IsNext(step) || GoesBack(step) || SkipsYear(step)) > steps.Count;
        if (!areInOrder || repeats > 1 + (rows.Count / 20))
        {
            return;
        }

        foreach (var (index, step) in steps.Index())
        {
            // A file may leave out a whole year, but hardly so that one row is left on its own.
            var leavesOneRow = index == 0 || index == steps.Count - 1;
            var isAtTurn = DateOnly.FromDayNumber(rows[index].Day).Month is 12 or 1;
            if (isAtTurn && (GoesBack(step) || (leavesOneRow && SkipsYear(step))))
            {
                throw Jump(table, layout, rows[index], rows[index + 1]);
            }
        }

        bool IsNext(int step) => layout.Scheme.Period == Period.Week ? step == 7 : step is >= 28 and <= 31;

        bool GoesBack(int step) => Years.Any(year => IsNext(step + year));

        bool SkipsYear(int step) => layout.Scheme.Period == Period.Week && Years.Any(year => IsNext(step - year));
    }

    private static InputException Jump(Table table, Layout layout, RawCount before, RawCount after)
    {
        var unit = layout.Scheme.Period == Period.Week ? "week" : "month";
        return table.Error(
            after.Line,
            layout.Dates[0],
            $"By {table.Quoted(layout.Dates)}, this {unit} ends on {DateOnly.FromDayNumber(after.Day).Iso()}, but the one " +
            $"{table.At(before.Line)} on {DateOnly.FromDayNumber(before.Day).Iso()}. The year seems to be that of a season or of another " +
            $"calendar. Give each {unit} its own year, or name a column of dates with {table.Settings.AsTyped("date_column", "NAME")}.");
    }
}
