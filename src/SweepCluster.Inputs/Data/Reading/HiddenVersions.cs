using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Keeps the versions of a count from being added up or mixed, where the settings pass over a plain column of them.</summary>
internal sealed class HiddenVersions
{
    private readonly Table table;
    private readonly Layout layout;
    private readonly TableScan scan;
    private readonly int column;

    /// <summary>From the earliest.</summary>
    private readonly List<string> versions;

    private HiddenVersions(Table table, Layout layout, TableScan scan, int column)
    {
        this.table = table;
        this.layout = layout;
        this.scan = scan;
        this.column = column;
        versions = VersionColumns.InOrder(scan.Rows.Read().Select(each => each.Row[column].ToString()).ToHashSet());
    }

    /// <summary>A warning if the table is read at a cutoff, which goes by the rows' own dates.</summary>
    public string? Warning => table.Cutoff is not null && SayWhen
        ? $"Each row is taken as known on its own date, although the file has {Quote(Name)}. If that says when it became known, add " +
            $"{table.Settings.AsTyped("as_of_column", Name)}."
        : null;

    private string Name => table.Names[column];

    private bool SayWhen => VersionColumns.SayWhen(table, layout, versions.Where(version => version is not ""));

    private string Remedy => SayWhen
        ? table.Settings.AsTyped("as_of_column", Name)
        : table.Settings.AsTyped("where", Name, versions[^1]);

    /// <summary>Null unless the table has such a column, with more than one value.</summary>
    public static HiddenVersions? In(Table table, Layout layout, TableScan scan)
    {
        var unnamed = layout.OtherColumns(table).Except(table.Settings.Sum.Select(table.Column));
        return unnamed.Where(column => table.Settings.AsOfColumn is null && VersionColumns.IsPlainly(table, column))
            .Select(column => new HiddenVersions(table, layout, scan, column))
            .FirstOrDefault(hidden => hidden.versions.Count > 1);
    }

    /// <param name="isRead">Knows the groups that are asked for.</param>
    public void RefuseMixing(Func<RowGroup, bool> isRead)
    {
        var settings = table.Settings;
        var ranks = versions.Index().ToDictionary(version => version.Item, version => version.Index);
        var rows = scan.Dated().Select(each => (
            each.Row.Line,
            Group: scan.Groups.Of(each.Row, layout.Series[0].Region),
            each.Day,
            Version: ranks[each.Row[column].ToString()]));
        if (settings.IsLineList)
        {
            if (settings.Repeats != RepeatRule.Add && Snapshots.RelistCases(rows.Select(row => (row.Group, row.Day, (double)row.Version))))
            {
                throw Snapshots.OfCases(table, Name, SayWhen ? settings.Together([Remedy, settings.AsTyped("repeats", "last")]) : Remedy);
            }

            return;
        }

        // Equal counts are the same in any version, and the last row is the right one if the versions come in order.
        var before = new Dictionary<(RowGroup, int), (int Line, int Version)>();
        foreach (var (line, group, day, version) in settings.Repeats == RepeatRule.Once ? [] : rows)
        {
            if (before.TryGetValue((group, day), out var other)
                && (settings.Repeats == RepeatRule.Last ? version < other.Version : version != other.Version))
            {
                throw Mixed(line, other.Line);
            }

            if (layout.Series.Count > 1 || isRead(group))
            {
                before[(group, day)] = (line, version);
            }
        }
    }

    private InputException Mixed(int line, int otherLine)
    {
        var settings = table.Settings;
        var instead = settings.Repeats is null ? "" : ", and remove 'repeats'";
        var parts = settings.Repeats == RepeatRule.Add ? $" If they do add up, say so with {settings.AsTyped("sum", Name)}." : "";
        return table.Error(
            line,
            column,
            $"This row and the one {table.At(otherLine)} differ in {Quote(Name)}, so they seem to be two versions of one count. " +
            $"Keep the latest with {Remedy}{instead}.{parts}");
    }
}
