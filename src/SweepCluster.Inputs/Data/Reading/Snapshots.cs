using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Notices the traps of a table in which each version lists all the data again.</summary>
internal static class Snapshots
{
    /// <summary>Fewer days with cases could recur by chance.</summary>
    private const int ConvincingDays = 3;

    /// <summary>Whether nearly every case of a line list has one of its region and day in the next version.</summary>
    public static bool RelistCases(IEnumerable<(RowGroup Group, int Day, double Version)> cases)
    {
        var lists = cases.GroupBy(one => one.Version).OrderBy(list => list.Key)
            .Select(list => list.CountBy(one => (one.Group, one.Day)).ToDictionary())
            .ToList();
        var earlier = lists.Zip(lists.Skip(1))
            .SelectMany(pair => pair.First, (pair, day) => (Cases: day.Value, InNext: pair.Second.GetValueOrDefault(day.Key)))
            .ToList();
        return earlier.Count >= ConvincingDays
            && earlier.Sum(day => Math.Min(day.Cases, day.InNext)) >= 0.98 * earlier.Sum(day => day.Cases);
    }

    /// <param name="name">That of the column of versions.</param>
    /// <param name="remedy">The settings that read only the latest.</param>
    public static InputException OfCases(Table table, string name, string remedy) => table.Error(
        $"Each version under {Quote(name)} seems to list the earlier cases again, so they would count more than once. Keep the latest " +
        $"list with {remedy}. If every row is another case, add {table.Settings.AsTyped("repeats", "add")}.");

    /// <summary>
    /// The rows that a later version lacks although it repeats most of those around them unchanged. They may have been withdrawn.
    /// </summary>
    /// <param name="known">By subject, and then from the earliest.</param>
    public static LineTally Dropped(IEnumerable<RowVersion> known)
    {
        var dropped = new LineTally();
        foreach (var area in known.GroupBy(row => row.Group.Area))
        {
            var newest = area.Max(row => row.AsOf.Order);
            var repeatedDays = area.Zip(area.Skip(1))
                .Where(pair => pair.Second.AsOf.Order == newest && pair.First.AsOf.Order < newest && pair.First.Hash == pair.Second.Hash)
                .Select(pair => pair.Second.Day)
                .ToList();
            if (repeatedDays.Count == 0)
            {
                continue;
            }

            var (first, last) = (repeatedDays.Min(), repeatedDays.Max());
            var lacking = area.GroupBy(row => row.Subject, (_, rows) => rows.Last())
                .Where(row => row.AsOf.Order < newest && row.Day >= first && row.Day <= last)
                .ToList();
            foreach (var row in 2 * lacking.Count <= repeatedDays.Count ? lacking : [])
            {
                dropped.Add(row.Line);
            }
        }

        return dropped;
    }
}
