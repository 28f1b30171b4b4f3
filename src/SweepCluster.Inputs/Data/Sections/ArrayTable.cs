using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Reads an array's values from a table by the names of its groups, in whatever order the table has them.</summary>
internal sealed class ArrayTable(Table table, string array)
{
    private static readonly string[] Keys = ["file", "column", "sheet", "decimal", "separator", "encoding"];

    private readonly NumberColumn numbers = new(table, areCounts: false);

    /// <returns>The values, the last index varying fastest, and a sentence on where they stood.</returns>
    public static (double[] Values, InputFile File, string Note) Read(TomlValue entry, IReadOnlyList<ArrayDimension> dimensions)
    {
        if (dimensions.Count is not (1 or 2))
        {
            throw entry.Error($"A table gives values for one or two indices, and '{entry.Key}' has {dimensions.Count}.");
        }

        if (entry.Kind == TomlKind.Section)
        {
            entry.AsSection().Allow(dimensions.Count == 1 ? Keys : [.. Keys.Where(key => key != "column")]);
        }

        var source = TableSource.Of(entry, "column");
        var (values, where) = (source with { Settings = source.Settings with { HasHeaderFirst = true } }).Read(_ => false, table =>
        {
            var reader = new ArrayTable(table, ElementName.ArrayOf(entry.Key));
            var read = dimensions is [var only]
                ? reader.Vector(only, source.Keys?.Find("column"))
                : reader.Matrix(dimensions[0], dimensions[1]);
            return (read.Values, $"{read.Where} {reader.numbers.Note}".TrimEnd());
        });
        return (values, source.Hash(), $"{source.Name}: {where}");
    }

    // Spreadsheets and typesetting change the case of a name, and make dashes of its hyphens.
    private static string Plain(string name) => name.Replace('\u2013', '-').Replace('\u2212', '-').Replace(" ", "").ToUpperInvariant();

    private (double[] Values, string Where) Matrix(ArrayDimension down, ArrayDimension across) => (
        Numbers(Rows(down), Columns(across, first: 1)),
        $"{array} has a row for each group of {down.Index} and a column for each group of {across.Index}.");

    private (double[] Values, string Where) Vector(ArrayDimension dimension, TomlValue? named)
    {
        var isGroup = table.Names.Select(name => dimension.Groups.Any(group => Plain(group) == Plain(name))).ToList();
        if (named is null && isGroup.Contains(true) && table.Header.Sample is [var only])
        {
            table.CheckWidth(only, 0);
            return (Numbers([only], Columns(dimension, isGroup[0] ? 0 : 1)), $"{array} has a column for each group of {dimension.Index}.");
        }

        var column = (named, table.Names.Length) switch
        {
            (not null, _) => table.Column(named.AsName()),
            (_, 2) => 1,
            _ => table.Find(NameKey.Of(array)) ?? throw table.Error(
                $"{array} has one index, so it takes one column. Name it, as in {array} = {{ file = \"...\", column = \"NAME\" }}. "
                + table.ColumnList),
        };
        return (Numbers(Rows(dimension), [column]), $"{array} is in {Quote(table.Names[column])}, with a row for each group.");
    }

    /// <summary>The column of each group.</summary>
    private int[] Columns(ArrayDimension dimension, int first)
    {
        var last = Array.FindLastIndex(table.Names, name => name.Length > 0);
        var labels = Enumerable.Range(first, Math.Max(0, last + 1 - first))
            .Select(column => (table.Names[column], table.Header.Line, column));
        var columns = Match(dimension, [.. labels], "column");
        return Array.ConvertAll(columns, place => first + place);
    }

    /// <summary>The row of each group.</summary>
    private Row[] Rows(ArrayDimension dimension)
    {
        // One more than there are groups is enough to show that there are too many.
        var rows = table.Rows().Take(dimension.Groups.Count + 1).Select(row => row.Copy()).ToList();
        rows.ForEach(row => table.CheckWidth(row, 0));
        var named = Array.FindLastIndex(table.Names, name => name.Length > 0) + 1;
        if (rows.Find(row => row.Extent > named) is { } wide)
        {
            throw table.Error(wide.Line, named, "This cell has no name in the header.");
        }

        return Array.ConvertAll(Match(dimension, [.. rows.Select(row => (row[0].ToString(), row.Line, 0))], "row"), place => rows[place]);
    }

    /// <summary>For each group, the place of its label. Every label must be a group, or contacts would be dropped unseen.</summary>
    private int[] Match(ArrayDimension dimension, (string Text, int Line, int Column)[] labels, string kind)
    {
        var loose = dimension.Groups.Index().ToLookup(group => Plain(group.Item), group => group.Index);
        int GroupOf(string label) => dimension.PlaceOf(label) switch
        {
            >= 0 and var exact => exact,
            _ => loose[Plain(label)].ToList() is [var only] ? only : -1,
        };

        var places = Enumerable.Repeat(-1, dimension.Groups.Count).ToArray();
        foreach (var (place, (text, line, column)) in labels.Index())
        {
            if (GroupOf(text) is >= 0 and var group)
            {
                places[group] = places[group] < 0
                    ? place
                    : throw table.Error(line, column, $"The group {Quote(text)} has a second {kind} here. Keep one.");
            }
        }

        var (stray, strayLine, strayColumn) = labels.FirstOrDefault(label => GroupOf(label.Text) < 0);
        var lacking = dimension.Groups.Where((_, group) => places[group] < 0).ToList();
        var lack = lacking.Count == 0 ? "" : $"The table has no {kind} for {QuoteAll(lacking)}, which {array} needs. ";
        if (stray is not null)
        {
            throw table.Error(
                strayLine,
                strayColumn,
                $"{Quote(stray)} is not a group of {dimension.Index}.{Suggestion.For(stray, lacking)} {lack}The header and the first "
                + $"column must name the groups, which are {dimension}. A spec can give others under [indices].");
        }

        return lacking.Count == 0 ? places : throw table.Error($"{lack}The header and the first column must name the groups.");
    }

    private double[] Numbers(Row[] rows, int[] columns)
    {
        var cells = rows.SelectMany(_ => columns, (row, column) => (Row: row, Column: column)).ToList();
        cells.ForEach(cell => numbers.Notice(cell.Row, cell.Column));
        return
        [
            .. cells.Select(cell => numbers.Read(cell.Row, cell.Column) is var value && !double.IsNaN(value)
                ? value
                : throw table.Error(cell.Row.Line, cell.Column, $"This cell has no value, and {array} needs one. For none, write 0.")),
        ];
    }
}
