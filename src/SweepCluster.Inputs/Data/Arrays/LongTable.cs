using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Data.Arrays.ArrayRows;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>A table with a row for each element: a column of labels for each index, and a column of values.</summary>
internal sealed class LongTable
{
    private readonly ArrayRequest request;
    private readonly ArrayRows body;
    private readonly List<string> warnings = [];

    public LongTable(Table file, List<Row> head, ArrayRequest request)
    {
        this.request = request;
        var labels = request.Dimensions.Select(dimension => new Labels(dimension, head.SelectMany(row => row.ToArray()))).ToList();
        var width = file.Names.Length;
        var first = head.Find(row => !IsMarked(row) && NumbersIn(row) > 0 && LabelsIn(row) > 0 && row.Extent >= width)
            ?? head.Find(row => row.Line == file.Header.Line);

        // Of the rows above the values, the fullest is the header. Units stand below it, and titles above.
        var header = head.TakeWhile(row => row != first).Where(MayBeHeader).Reverse()
            .MaxBy(row => Math.Min(width, row.ToArray().Count(IsName) + (row[0].IsEmpty ? 1 : 0)));
        body = new(file, head, header, request, row => LabelsIn(row) > 1 || (HasValues(row) && !IsSentence(row)));

        int LabelsIn(Row row) => row.ToArray().Count(cell => AgeBand.IsBand(cell) || labels.Exists(one => one.GroupOf(cell) is not null));

        // A sentence may hold a year, but it is not as wide as the table.
        bool IsSentence(Row row) => LabelsIn(row) == 0 && !IsNumber(row, 0)
            && (row.Extent < width || (row.Extent > width && (width == 1 || file.Separator == ' ')));

        // R writes no cell for the corner, and a column of values may be named after its year.
        bool MayBeHeader(Row row) => !IsMarked(row) && row.ToArray().Any(IsName) && !row.ToArray().Any(AgeBand.IsBand)
            && (width == 1 ? row.Extent == 1 : row.Extent >= Math.Max(width - 1, row.StartsQuoted ? 1 : 2))
            && (NumbersIn(row) == 0 || (row.Extent >= width && !IsNumber(row, 0) && row.ToArray().All(cell => cell is "" || IsName(cell))));
    }

    private Table Table => body.Table;

    private IReadOnlyList<ArrayDimension> Dimensions => request.Dimensions;

    /// <summary>Whether the array has one index, or the table has too many rows for a matrix and two columns that repeat labels.</summary>
    public static bool Fits(List<Row> head, ArrayRequest request)
    {
        var rows = head.FindAll(row => !IsMarked(row) && NumbersIn(row) > 0);
        return request.Dimensions.Count == 1 || (rows.Count > request.Dimensions.Min(dimension => dimension.Groups.Count) + 1
            && Enumerable.Range(0, rows.Max(row => row.Extent)).Count(RepeatsLabels) > 1);

        bool RepeatsLabels(int column)
        {
            var cells = rows.Select(row => row[column].ToString()).Where(cell => cell is not "").Distinct().ToList();
            var areLabels = cells.Count(AgeBand.IsBand) > 1 || Labels.AreOrdinals(cells.OrderBy(Labels.Ordinal))
                || request.Dimensions.Any(dimension => new Labels(dimension, cells) is { HasWords: true } or { IsComplete: true });
            return areLabels && cells.Count > 1 && cells.Count < rows.Count;
        }
    }

    public ArrayReading Read()
    {
        if (request.Transpose is { } idle)
        {
            throw idle.KeyError("This table has a row for each pair of groups. Say which column is which with groups = [\"A\", \"B\"].");
        }

        var named = request.Column is { } given ? Table.Column(given.AsName()) : (int?)null;
        var labelColumns = request.Groups is { } names ? GivenLabelColumns(names) : FindLabelColumns(named);
        var column = named ?? ValueColumn(labelColumns);
        var rows = labelColumns is [] ? InOrder() : ByLabels(labelColumns, column);
        var values = body.Numbers(rows.ConvertAll(row => (row, column)));
        var where = Dimensions.Count == 1
            ? "with a row for each group"
            : $"with the groups {List(Dimensions.Zip(labelColumns, (index, labels) => $"of {index.Index} in {NameOf(labels)}"))}";
        return new(values, $"{request.Name} is in {NameOf(column)}, {where}.{body.Note}", warnings);
    }

    /// <summary>Whether a cell could name a column: a year, or words that are not a unit in brackets.</summary>
    private static bool IsName(string cell) =>
        cell is ['1' or '2', '9' or '0', _, _] || (cell is not ['(' or '[', ..] && cell.Any(char.IsLetter));

    private string NameOf(int column) => Table.Names[column] is "" ? $"column {column + 1}" : Quote(Table.Names[column]);

    private List<int> GivenLabelColumns(TomlValue names)
    {
        var columns = names.AsList().Select(name => Table.Column(name.AsName())).Distinct().ToList();
        return columns.Count == Dimensions.Count
            ? columns
            : throw names.Error($"'groups' must name one column for each of {List(Dimensions.Select(one => one.Index))}.");
    }

    /// <summary>For each index, the column of its labels. None if the array has one index and the table only has its values.</summary>
    private List<int> FindLabelColumns(int? valueColumn)
    {
        var free = body.Columns.FindAll(column => column != valueColumn && !body.HasRemarks(column));
        var found = free.FindAll(column => Dimensions.Any(dimension => LabelsOf(dimension, column).HasWords));

        // Numbers may be labels, but R's row numbers are the last resort, and one column must be left for the values.
        var numeric = free.Except(found).Where(column => body.HasNumbers(column) && Table.Keys[column] != "year").ToList();
        if (valueColumn is null && numeric is [.., var last])
        {
            free.Remove(numeric.LastOrDefault(column => !CouldBeLabels(column) && !body.HasRowNumbers(column), last));
        }

        AddIfTooFew(column => CouldBeLabels(column) && !(Table.Names[column] is "" && body.HasRowNumbers(column)));
        AddIfTooFew(CouldBeLabels);
        AddIfTooFew(column => body.TellsRowsApart(column) && body.Cells(column).Any(AgeBand.IsBand));
        AddIfTooFew(body.TellsRowsApart);
        if (found is [] && Dimensions.Count == 1)
        {
            // Other numbers beside the values may be ages, of groups that are not the model's.
            return [.. numeric.Intersect(free).Where(column => !body.HasRowNumbers(column)).Take(1)];
        }

        if (found.Count != Dimensions.Count)
        {
            var example = string.Join(", ", Dimensions.Select(_ => "\"NAME\""));
            throw Table.Error(
                $"It is not plain which columns name the groups of {List(Dimensions.Select(one => $"{one.Index} ({one})"))}. "
                + $"Name them, as in {request.With($"groups = [{example}]")}. {Table.ColumnList}");
        }

        return Assigned([.. found.Order()]);

        void AddIfTooFew(Func<int, bool> test) => found.AddRange(found.Count < Dimensions.Count ? [.. free.Except(found).Where(test)] : []);
    }

    private bool CouldBeLabels(int column) =>
        Dimensions.Any(dimension => LabelsOf(dimension, column).IsComplete || Ordinals(dimension, column) is not null);

    /// <summary>The columns in the order of the indices: by the groups that they name, or else by their headings.</summary>
    private List<int> Assigned(List<int> columns)
    {
        var sorted = new List<int>();
        var isGuess = false;
        foreach (var (place, dimension) in Dimensions.Index())
        {
            var best = columns.Except(sorted).GroupBy(column => (LabelsOf(dimension, column).Count, Role(column))).MaxBy(tie => tie.Key)!;
            isGuess |= best.Count() > 1;
            sorted.Add(best.First());

            // The other column's heading settles it too.
            int Role(int column) => ContactRole.Of(Table.Names[column], Dimensions) is { } role ? (role == place ? 1 : -1) : 0;
        }

        if (isGuess)
        {
            var swapped = string.Join(", ", Enumerable.Reverse(sorted).Select(column => $"\"{Table.Names[column]}\""));
            warnings.Add(
                "The header does not say which column is which index, so the groups "
                + $"{List(Dimensions.Zip(sorted, (index, column) => $"of {index.Index} are taken from {NameOf(column)}"))}. "
                + $"For another order, {(body.HasHeader ? $"write {request.With($"groups = [{swapped}]")}" : "swap the columns")}.");
        }

        return sorted;
    }

    private int ValueColumn(List<int> labelColumns)
    {
        var numeric = body.Columns.Except(labelColumns).Where(column => body.HasNumbers(column) && !body.HasRemarks(column)).ToList();
        var likely = numeric.FindAll(column => Table.Keys[column] != "year" && (column == numeric[^1] || !body.HasRowNumbers(column)));
        return likely is [var only] ? only : Table.Find(NameKey.Of(request.Name)) ?? throw Table.Error(
            $"{request.Name} takes its values from one column. Name it, as in {request.With("column = \"NAME\"")}. {Table.ColumnList}");
    }

    private List<Row> InOrder()
    {
        var dimension = Dimensions[0];
        if (body.Rows.Count != request.Size || (body.Columns.Count > 1 && body.HasRowNumbers(0) && !Labels.AreOrdinals(body.Cells(0))))
        {
            throw Table.Error(
                $"The table names no groups, so it must have one row for each, in their order: {dimension}. "
                + $"It has {Plural(body.Rows.Count, "row")}.");
        }

        warnings.Add($"The table names no groups, so its rows are taken in the order of the model: {dimension}.");
        return body.Rows;
    }

    /// <summary>The row of each element.</summary>
    private List<Row> ByLabels(List<int> labelColumns, int valueColumn)
    {
        var finders = Dimensions.Zip(labelColumns, GroupFinder).ToList();
        var rows = new Row?[request.Size];
        bool IsTotal(Row row) => labelColumns.Select(column => row[column].ToString())
            .Any(label => Labels.IsTotal(label) && Dimensions.All(dimension => new Labels(dimension, [label]).Count == 0));

        foreach (var row in body.Rows.Where(row => !IsTotal(row)))
        {
            var element = finders.Zip(Dimensions).Aggregate(0, (place, one) => (place * one.Second.Groups.Count) + one.First(row));
            rows[element] = rows[element] is { } first
                ? throw body.Repeated(Element(element), first, row, [valueColumn, .. labelColumns])
                : row;
        }

        var lacking = Enumerable.Range(0, rows.Length).Where(element => rows[element] is null).Select(Element).ToList();
        return lacking is []
            ? [.. rows.OfType<Row>()]
            : throw Table.Error($"The table has no row for {List(lacking, 3)}. Every element needs a value. For none, write 0.");
    }

    private Func<Row, int> GroupFinder(ArrayDimension dimension, int column)
    {
        var labels = LabelsOf(dimension, column);
        if (!labels.IsComplete && Ordinals(dimension, column) is { } ordinals)
        {
            warnings.Add($"The groups in {NameOf(column)} only have numbers, so they are taken in the order of the model: {dimension}.");
            return row => ordinals.IndexOf(row[column].ToString());
        }

        return row => labels.GroupOf(row[column].ToString()) ?? throw Table.Error(row.Line, column, labels.Stray(row[column].ToString()));
    }

    private Labels LabelsOf(ArrayDimension dimension, int column) => new(dimension, body.Cells(column));

    /// <summary>A column's labels in order, if they count as many things as an index of a matrix has groups.</summary>
    private List<string>? Ordinals(ArrayDimension dimension, int column)
    {
        List<string> labels = [.. body.Cells(column).Distinct().OrderBy(Labels.Ordinal)];
        return Dimensions.Count > 1 && labels.Count == dimension.Groups.Count && Labels.AreOrdinals(labels) ? labels : null;
    }

    private string Element(int place)
    {
        var groups = new Stack<string>();
        foreach (var dimension in Dimensions.Reverse())
        {
            (place, var group) = Math.DivRem(place, dimension.Groups.Count);
            groups.Push(dimension.Groups[group]);
        }

        return $"{request.Name}[{string.Join(", ", groups)}]";
    }
}
