using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Refuses a table that leaves open which value was known when. Rows that are revised later are checked too.</summary>
internal sealed class RevisionChecks(Table table, Layout layout, TableScan scan, AsOfColumn asOfs)
{
    /// <param name="day">The row's day, or the rank of its time.</param>
    public void RefuseBeforeItsDate(Row row, int day, AsOf asOf)
    {
        var last = layout.Dates is [] ? LastDayWithCount(row) : day;
        if (asOf.Time < scan.TimeOf(last))
        {
            throw table.Error(
                row.Line,
                asOfs.Index,
                $"{asOfs.Cite(row)} is before the {(layout.IsNumbered ? "time" : "date")} of the row's count, {scan.When(last)}, so " +
                "the count cannot have been known then. Correct one of the two.");
        }
    }

    /// <param name="versions">By subject, and then from the earliest.</param>
    public void RefuseUnclearOrder(List<RowVersion> versions)
    {
        var settings = table.Settings;
        if (settings is { IsLineList: true, Repeats: null or RepeatRule.Once }
            && Snapshots.RelistCases(versions.Select(row => (row.Group, row.Day, row.AsOf.Order))))
        {
            throw Snapshots.OfCases(table, table.Names[asOfs.Index], settings.AsTyped("repeats", "last"));
        }

        var disputed = new SortedSet<double>();
        foreach (var (one, next) in versions.Zip(versions.Skip(1)).Where(pair => pair.First.Subject == pair.Second.Subject))
        {
            var isRevision = one.AsOf.Order < next.AsOf.Order;
            if (isRevision && settings.Repeats == RepeatRule.Add)
            {
                throw AddedOrRevised(one, next);
            }

            if (!isRevision && one.Hash != next.Hash && settings.Repeats is null or RepeatRule.Once)
            {
                disputed.Add(one.AsOf.Order);
            }
        }

        foreach (var order in disputed)
        {
            RefuseClash([.. versions.Where(version => version.AsOf.Order == order).Select(version => version.Line)]);
        }
    }

    private int LastDayWithCount(Row row) =>
        layout.Series[0].Columns.Where(column => !NumberText.IsMissing(row[column])).Select(scan.DayOf).DefaultIfEmpty().Max();

    private InputException AddedOrRevised(RowVersion one, RowVersion next)
    {
        var settings = table.Settings;
        var name = table.Names[asOfs.Index];
        var increments = settings.Together([settings.AsTyped("sum", name), settings.AsTyped("missing", "zero")]);
        return table.Error(
            next.Line,
            asOfs.Index,
            $"This row is later by {Quote(name)} than the one {table.At(one.Line)} for the same date, and with " +
            $"{settings.AsTyped("repeats", "add")} it could either revise that one or add to it. Remove that setting. If rows are " +
            $"parts of one count, name the columns that tell them apart with {settings.AsTyped("sum", "COLUMN")}. If each row has " +
            $"only what was newly reported, use {increments}.");
    }

    /// <param name="lines">The rows that became known at one moment. They must pass as a table of their own would.</param>
    private void RefuseClash(HashSet<int> lines)
    {
        var asOf = Quote(table.Rows().First(row => lines.Contains(row.Line))[asOfs.Index]);
        var parts = scan.Groups.All.ToDictionary(group => group, group => new RawCounts(group));
        scan.Collect(parts, lines);
        new RepeatedRows(table, layout, parts.Values).Settle(day => $"{scan.When(day)} as of {asOf}");
    }
}
