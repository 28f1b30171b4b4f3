using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Data.Arrays.ArrayRows;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>
/// A table with a column for each group of one index, and a row for each group of the other, if there is another.
/// Either side may lack its labels.
/// </summary>
internal sealed class WideTable
{
    private readonly ArrayRequest request;
    private readonly ArrayDimension? down;
    private readonly ArrayDimension across;
    private readonly List<Row> titles;
    private readonly ArrayRows body;

    // Where pandas has names for both axes, it writes that of the rows here, and that of the columns in the corner.
    private readonly Row? belowHeader;

    public WideTable(Table file, List<Row> head, ArrayRequest request)
    {
        this.request = request;
        (down, across) = Sides(request);
        var header = NamingRow(head, request) ?? OtherHeader(head);
        var labels = down is null ? null : new Labels(down, head.SelectMany(row => row.ToArray()));
        titles = head.FindAll(row => row.Line < header?.Line);
        belowHeader = head.Find(row => row.Line > header?.Line) is { Extent: 1 } below && NumbersIn(below) == 0 ? below : null;
        body = new(file, head, header, request, IsData);

        bool IsData(Row row) => HasValues(row) && (!IsSentence(row) || row.ToArray().Any(cell => IsLabel(cell, labels)));
    }

    private Table Table => body.Table;

    /// <summary>Whether the groups are in a header, or the table is the one row of an array with one index.</summary>
    public static bool Fits(List<Row> head, ArrayRequest request) => NamingRow(head, request) is not null
        || (request.Dimensions is [{ Groups.Count: > 1 }] && head.Count(row => !IsMarked(row) && NumbersIn(row) > 0) == 1
            && head.Exists(row => NumbersIn(row) > 1));

    public ArrayReading Read()
    {
        var inHeader = new Labels(across, Table.Names);
        var labelColumn = down is null ? null : LabelColumn(down, inHeader);
        var columns = ValueColumns(inHeader, labelColumn);
        var ofColumns = GroupsOfColumns(inHeader, columns);
        var (rows, ofRows) = GroupsOfRows(labelColumn, columns);
        if (rows.Count != (down?.Groups.Count ?? 1) || columns.Count != across.Groups.Count)
        {
            throw Table.Error(
                $"The table has {Plural(rows.Count, "row")} of {Plural(columns.Count, "number")}, and {request.Name} needs "
                + $"{Plural(down?.Groups.Count ?? 1, "row")} of {across.Groups.Count}, for the groups {across}. "
                + "A spec can give the model other groups under [indices].");
        }

        // A square that names its groups on one side has them in the same order on the other.
        var isSquare = down?.Groups.SequenceEqual(across.Groups) == true;
        var sortedRows = Sorted(rows, ofRows ?? (isSquare ? ofColumns : null));
        var sortedColumns = Sorted(columns, ofColumns ?? (isSquare ? ofRows : null));
        var cells = IsTransposed(request)
            ? sortedColumns.SelectMany(_ => sortedRows, (column, row) => (row, column))
            : sortedRows.SelectMany(_ => sortedColumns, (row, column) => (row, column));
        string?[] warnings = [Assumed(down is null || ofRows is not null, ofColumns is not null, isSquare), Crossed(labelColumn)];
        return new(body.Numbers([.. cells]), Layout() + body.Note, [.. warnings.OfType<string>()]);
    }

    private static bool IsTransposed(ArrayRequest request) => request.Transpose?.AsBoolean() == true;

    private static (ArrayDimension? Down, ArrayDimension Across) Sides(ArrayRequest request) => request.Dimensions switch
    {
        [var first, var second] => IsTransposed(request) ? (second, first) : (first, second),
        var one => (null, one[0]),
    };

    private static bool IsLabel(string cell, Labels? labels) => labels?.GroupOf(cell) is not null && !NumberText.Parse(cell).IsNumber;

    private static List<T> Sorted<T>(List<T> items, List<int>? groups) =>
        groups is null ? items : [.. items.Zip(groups).OrderBy(pair => pair.Second).Select(pair => pair.First)];

    /// <summary>The row that names groups as a header does, above the first that is full of values.</summary>
    private static Row? NamingRow(List<Row> head, ArrayRequest request)
    {
        var (down, across) = Sides(request);
        var (height, width) = (down?.Groups.Count ?? 1, across.Groups.Count);
        var ranked = new List<(Row Row, int Named)>();
        foreach (var row in head.Take(DataLimits.HeadRows))
        {
            string[] cells = [.. row.ToArray().Select(cell => cell.TrimStart('#', ' '))];
            var labels = new Labels(across, cells);
            var hasValues = cells.Any(cell => labels.GroupOf(cell) is null && NumberText.Parse(cell).IsNumber);

            // Numbers such as 1, 2, 3 may as well be the first values of a table that has no header.
            var areNames = labels.HasWords || (labels.IsComplete && (!Labels.AreOrdinals(cells)
                || head.Count(below => below.Line > row.Line && NumbersIn(below) >= width) >= height));
            if (!hasValues && areNames && labels.Count >= Math.Min(2, width))
            {
                ranked.Add((row, labels.Count));
            }
            else if (!IsMarked(row) && hasValues && (NumbersIn(row) >= Math.Max(2, width) || labels.HasWords))
            {
                break;
            }
        }

        return ranked is [] ? null : ranked.MaxBy(one => one.Named).Row;
    }

    /// <summary>A header that names fewer than two groups: words above the values, or a first row that counts the columns.</summary>
    private Row? OtherHeader(List<Row> head)
    {
        var values = head.FindAll(row => !IsMarked(row) && NumbersIn(row) > 0 && !IsSentence(row));
        if (values is [var first, ..] && NumbersIn(first) == across.Groups.Count
            && Labels.AreOrdinals(first.ToArray()[..first.Extent].SkipWhile(cell => Labels.Ordinal(cell) is null))
            && (values.Count > (down?.Groups.Count ?? 1) || first[0].IsEmpty))
        {
            return first;
        }

        // A comment is a header only if it names ages, since it may have any number of commas.
        return head.TakeWhile(row => row != values.FirstOrDefault()).LastOrDefault(row => IsMarked(row)
            ? row.ToArray().Count(AgeBand.IsBand) > 1
            : row.ToArray().Count(cell => cell is not "") is > 1 and var filled && values is [var top, ..] && filled >= NumbersIn(top) - 1
                && filled >= across.Groups.Count && row.Extent <= top.Extent + 1);
    }

    /// <summary>Whether a row starts with words, and has too few numbers to be a row of values.</summary>
    private bool IsSentence(Row row) => NumbersIn(row) < Math.Min(across.Groups.Count, 3)
        && row.ToArray().First(cell => cell is not "") is var start && !NumberText.Parse(start).IsNumber && !NumberText.IsMissing(start)
        && !AgeBand.IsBand(start);

    private int? LabelColumn(ArrayDimension dimension, Labels inHeader)
    {
        if (request.Groups is { } named)
        {
            return Table.Column(named.AsList() is [var only] ? only.AsName() : throw named.Expected("the name of one column here"));
        }

        // With no header, the first column is a value unless it has words or there is one column too many.
        var free = body.Columns.FindAll(column => inHeader.GroupOf(Table.Names[column]) is null);
        var found = free.Select(column => (Column: column, Labels: new Labels(dimension, body.Cells(column)))).ToList();
        var mayBeNumbers = body.Columns.Count(body.HasNumbers) > across.Groups.Count && body.HasHeader;
        return found.Where(one => one.Labels.HasWords).OrderByDescending(one => one.Labels.Count)
            .Concat(found.Where(one => mayBeNumbers && one.Labels.IsComplete && Labels.Ordinal(Table.Names[one.Column]) is null)
                .OrderBy(one => Table.Names[one.Column] is ""))
            .Concat(found.Where(one => body.TellsRowsApart(one.Column) && !body.HasNumbers(one.Column)))
            .Select(one => (int?)one.Column)
            .FirstOrDefault();
    }

    /// <summary>The columns of groups, and any others whose numbers cannot safely be passed over.</summary>
    private List<int> ValueColumns(Labels inHeader, int? labelColumn)
    {
        bool IsGroup(int column) => inHeader.GroupOf(Table.Names[column]) is not null;
        var first = body.Columns.FindIndex(inHeader.Count > 0 ? IsGroup : column => Labels.Ordinal(Table.Names[column]) is not null);

        // Ids and the like stand before the labels, where those stand before the values.
        bool IsAside(int column) => body.HasRemarks(column) || Labels.IsTotal(Table.Names[column]) || Table.Keys[column] == "year"
            || (column < first && (body.HasRowNumbers(column) || (column < labelColumn && labelColumn < first)));
        return body.Columns.FindAll(column => column != labelColumn && (IsGroup(column) || (body.HasNumbers(column) && !IsAside(column))));
    }

    /// <summary>The group of each column, or null if the header is missing or only counts them.</summary>
    private List<int>? GroupsOfColumns(Labels labels, List<int> columns)
    {
        var names = columns.ConvertAll(column => Table.Names[column]);
        if (!body.HasHeader || (!labels.IsComplete && Labels.AreOrdinals(names)))
        {
            return null;
        }

        var groups = new List<int>();
        foreach (var (column, name) in columns.Zip(names))
        {
            var group = labels.GroupOf(name)
                ?? throw Table.Error(Table.Header.Line, column, name is "" ? "This column of numbers has no name." : labels.Stray(name));
            groups.Add(groups.Contains(group)
                ? throw Table.Error(Table.Header.Line, column, $"The group {Quote(name)} has a second column here. Keep one.")
                : group);
        }

        return Complete(across, groups, "column");
    }

    /// <summary>The rows of values, and the group of each, or null if they have no labels.</summary>
    private (List<Row> Rows, List<int>? Groups) GroupsOfRows(int? labelColumn, List<int> columns)
    {
        if (down is null || labelColumn is not { } column)
        {
            var isShuffled = down is not null && !columns.Contains(0) && body.HasRowNumbers(0) && !Labels.AreOrdinals(body.Cells(0));
            return isShuffled
                ? throw Table.Error("The rows have numbers that do not count up from the first, so their order is not known. Name them.")
                : (body.Rows, null);
        }

        var labels = new Labels(down, body.Cells(column));
        var found = new OrderedDictionary<int, Row>();
        foreach (var (row, label) in body.Rows.Zip(body.Cells(column)))
        {
            if (labels.GroupOf(label) is null && Labels.IsTotal(label))
            {
                continue;
            }

            var group = labels.GroupOf(label) ?? throw Table.Error(row.Line, column, labels.Stray(label));
            if (!found.TryAdd(group, row))
            {
                throw body.Repeated($"The group {Quote(label)}", found[group], row, [column, .. columns]);
            }
        }

        return ([.. found.Values], Complete(down, [.. found.Keys], "row"));
    }

    private List<int> Complete(ArrayDimension dimension, List<int> groups, string kind) => groups.Count == dimension.Groups.Count
        ? groups
        : throw Table.Error(
            $"The table has no {kind} for {QuoteAll(dimension.Groups.Where((_, group) => !groups.Contains(group)))}, "
            + $"which {request.Name} needs.");

    private string Layout() => down is null
        ? $"{request.Name} has a column for each group of {across.Index}."
        : $"{request.Name} has a row for each group of {down.Index} and a column for each group of {across.Index}.";

    /// <summary>What was assumed about a side that has no labels.</summary>
    private string? Assumed(bool namesRows, bool namesColumns, bool isSquare)
    {
        var (side, other) = namesRows ? ("columns", "rows") : ("rows", "columns");
        var order = (namesRows, namesColumns) switch
        {
            (true, true) => null,
            (false, false) => $"The table names no groups, so its rows and columns are taken in the order of the model: {across}.",
            _ when isSquare => $"The {side} have no names, so they are taken in the order of the {other}.",
            _ => $"The {side} have no names, so they are taken in the order of the model: {(namesRows ? across : down)}.",
        };
        return order is null || down is null || request.Transpose is not null
            ? order
            : $"{order} {Layout()} If it is the other way round, write {request.With("transpose = true")}.";
    }

    /// <summary>A warning if the headings put the first index across. Some surveys print their matrices that way.</summary>
    private string? Crossed(int? labelColumn)
    {
        int? RoleOf(string name) => ContactRole.Of(name, request.Dimensions);

        string[] corner = [.. Table.Names.Take((labelColumn ?? -1) + 1).TakeLast(1)];
        var ofRows = belowHeader?[0].ToString() is { } own && RoleOf(own) is not null ? own : null;
        var aboveHeader = titles.Where(row => row[0].IsEmpty).SelectMany(row => row.ToArray());
        var overRows = (ofRows is null ? corner : [ofRows]).Where(name => RoleOf(name) == 1);
        var overColumns = aboveHeader.Concat(ofRows is null ? [] : corner).Where(name => RoleOf(name) == 0);
        return down is null || request.Transpose is not null || overRows.Concat(overColumns).FirstOrDefault() is not { } heading
            ? null
            : $"The heading {Quote(heading)} suggests that the table is the other way round. As it is read, {Layout()} "
                + $"To turn it, write {request.With("transpose = true")}, or to keep it so, transpose = false.";
    }
}
