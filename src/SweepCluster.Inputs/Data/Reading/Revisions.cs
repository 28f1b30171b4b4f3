using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// Knows when each row of a table became known and which row revises it, and so gives the table as it stood at any moment. That
/// excerpt is then read like any other table, so nothing that the reader works out can depend on a later row.
/// </summary>
internal sealed class Revisions
{
    /// <summary>Rows that take more memory than this are streamed again for each excerpt.</summary>
    private const long MostBytesHeld = 256 << 20;

    /// <summary>What a row takes in memory beside its cells.</summary>
    private const int BytesARow = 150;

    private readonly Table table;
    private readonly Layout layout;
    private readonly TableScan scan;

    /// <summary>The rows that are about one count lie together, from the earliest.</summary>
    private readonly List<RowVersion> versions = [];
    private readonly long bytes;
    private List<Row>? held;

    /// <exception cref="InputException">The table does not say plainly which value was known when.</exception>
    public Revisions(Table table, Layout layout, TableScan scan)
    {
        this.table = table;
        this.layout = layout;
        this.scan = scan;
        var asOfs = AsOfColumn.Of(table, layout.Scheme, scan.Rows.Read().Select(each => each.Row));
        var checks = asOfs is null ? null : new RevisionChecks(table, layout, scan, asOfs);
        var subjects = new Dictionary<(RowGroup?, int?, int), int>();
        foreach (var (row, first, day) in scan.Dated())
        {
            var asOf = asOfs?.Read(row) ?? new(scan.TimeOf(day), 0);
            checks?.RefuseBeforeItsDate(row, day, asOf);
            var group = scan.Groups.Of(row, layout.Series[0].Region);
            var subject = versions.Count;
            if (asOfs is not null && SubjectOf(group, first, day) is { } key && !subjects.TryAdd(key, subject))
            {
                subject = subjects[key];
            }

            versions.Add(new(subject, group, day, asOf, row.Line, asOfs is null ? 0 : row.HashWithout(asOfs.Index)));
            bytes += BytesARow + (sizeof(char) * row.Length) + ((sizeof(int) + sizeof(bool)) * row.Count);
        }

        versions.Sort((a, b) => (a.Subject, a.AsOf.Order, a.Line).CompareTo((b.Subject, b.AsOf.Order, b.Line)));
        checks?.RefuseUnclearOrder(versions);
    }

    /// <summary>The latest revision of each row that was known at the cutoff, or with none of every row.</summary>
    /// <exception cref="InputException">Nothing was known by then.</exception>
    public Table At(Cutoff? cutoff)
    {
        if (cutoff is not null && cutoff.Moment.IsDate == layout.IsNumbered)
        {
            var (own, other) = layout.IsNumbered ? ("numbers", "a date") : ("dates", "a number");
            throw table.Error($"The times of this table are {own}, but {cutoff.Moment} is {other}.");
        }

        var lines = LatestLines(cutoff);
        var header = HeaderAt(cutoff);
        if (lines.Count == 0 || (layout.Dates is [] && header.DateColumns.Count == 0))
        {
            throw table.Error($"Nothing in the file was known {cutoff?.When}.");
        }

        if (cutoff is not null && bytes <= MostBytesHeld)
        {
            held ??= [.. table.Rows().Select(row => row.Copy())];
        }

        var rows = (held ?? table.Rows()).Where(row => lines.Contains(row.Line));
        return table.Excerpt(header, held is null ? rows : rows.ToList(), cutoff);
    }

    /// <param name="excerpt">The table at that cutoff.</param>
    public string? DroppedWarning(Cutoff? cutoff, Table excerpt)
    {
        var revises = table.Settings is { AsOfColumn: not null, IsLineList: false };
        var dropped = Snapshots.Dropped(versions.Where(version => revises && IsKnown(version.AsOf.Time, cutoff)));
        return dropped.Count == 0 ? null
            : $"The latest version repeats the earlier rows but lacks {Plural(dropped.Count, "row")}, whose earlier count still " +
                $"holds{dropped.Where(excerpt)}. To withdraw a count, revise it to a blank or to 0.";
    }

    /// <summary>What a row shares with those that revise it. Nothing revises a case, unless each version is a whole list.</summary>
    private (RowGroup?, int?, int)? SubjectOf(RowGroup group, int? first, int day) => table.Settings switch
    {
        { IsLineList: false } => (group, first, day),
        { Repeats: RepeatRule.Last } => (null, null, 0),
        _ => null,
    };

    private bool IsKnown(double time, Cutoff? cutoff) => cutoff?.Admits(time, table.Settings.TimeUnit) ?? true;

    private HashSet<int> LatestLines(Cutoff? cutoff)
    {
        var lines = new HashSet<int>();
        RowVersion? latest = null;
        for (var index = versions.Count - 1; index >= 0; index--)
        {
            var version = versions[index];
            var isRevised = latest is { } later && later.Subject == version.Subject && later.AsOf.Order > version.AsOf.Order;
            if (!isRevised && IsKnown(version.AsOf.Time, cutoff))
            {
                lines.Add(version.Line);
                latest = version;
            }
        }

        return lines;
    }

    /// <summary>Where each date has a column, the later ones lose their names, and so are not read.</summary>
    private Header HeaderAt(Cutoff? cutoff)
    {
        var header = table.Header;
        var later = header.DateColumns.Where(column => layout.Dates is [] && !IsKnown(scan.DayOf(column), cutoff)).ToHashSet();
        return header with
        {
            Names = [.. header.Names.Select((name, column) => later.Contains(column) ? "" : name)],
            DateColumns = [.. header.DateColumns.Except(later)],
        };
    }
}

/// <summary>One row among the revisions of a count.</summary>
/// <param name="Subject">The same for all rows of one region, group and date. Rows that nothing can revise each have their own.</param>
/// <param name="Hash">Of its cells, but for when it became known.</param>
internal readonly record struct RowVersion(int Subject, RowGroup Group, int Day, AsOf AsOf, int Line, int Hash);
