using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>The rows that hold an array's values, without the header, the remarks and what <c>where</c> leaves out.</summary>
internal sealed partial class ArrayRows
{
    private readonly ArrayRequest request;
    private readonly NumberColumn numbers;
    private readonly RowFilter filter;

    /// <param name="header">Null if the table has none. What stands above it is a title.</param>
    /// <param name="isData">Tells a row of the array from a remark that has no mark.</param>
    public ArrayRows(Table file, List<Row> head, Row? header, ArrayRequest request, Func<Row, bool> isData)
    {
        bool IsData(Row row) => row.Line > (header?.Line ?? 0) && !IsMarked(row) && isData(row);

        this.request = request;
        HasHeader = header is not null;
        var sample = head.FindAll(IsData);
        var names = header is null ? [.. Enumerable.Repeat("", sample.Select(row => row.Extent).DefaultIfEmpty().Max())] : NamesOf(header);
        Table = file.With(new Header(names, header?.Line ?? file.Header.Line, Titles: -1, HasKey: true, [], sample));
        numbers = new(Table, areCounts: false);
        filter = new(Table);
        Rows = [.. All(file).Where(IsData).Where(filter.Keeps).Take(MostRows(request))];
        if (Rows.Count < MostRows(request))
        {
            filter.CheckAllWereMet();
        }

        Rows.ForEach(RefuseNumbersWithNoName);
        Columns = Rows is [] ? throw Table.Error("There are no numbers below this header.") : [.. Enumerable.Range(0, names.Length)];

        // R writes no cell for the corner above the names of the rows. But a decimal comma makes each row one cell longer too.
        string[] NamesOf(Row row)
        {
            string[] cells = [.. row.ToArray().SkipWhile(cell => cell == "#").Select(cell => cell.TrimStart('#', ' '))];
            var named = Array.FindLastIndex(cells, cell => cell is not "") + 1;
            var lacksCorner = cells is [not "", ..] && sample.TrueForAll(below => below.Extent == named + 1 && IsNumber(below, named))
                && (file.Separator != ',' || sample.TrueForAll(below => below.StartsQuoted)
                    || (new Labels(request.Dimensions[^1], cells).IsComplete && !sample.Exists(below => IsNumber(below, 0))));
            return lacksCorner ? ["", .. cells[..named]] : cells[..named];
        }
    }

    public Table Table { get; }

    public bool HasHeader { get; }

    public List<Row> Rows { get; }

    public List<int> Columns { get; }

    /// <summary>What else a reader should know about how the values were found, with a space before it.</summary>
    public string Note => string.Concat(new[] { filter.Note, numbers.Note }.OfType<string>().Select(note => $" {note}"));

    /// <summary>The first rows of a file, enough to show its layout.</summary>
    public static List<Row> Head(Table file, ArrayRequest request) => [.. All(file).Take(MostRows(request))];

    public static bool IsNumber(Row row, int column) => NumberText.Parse(row[column], row.IsNumeric(column)).IsNumber;

    public static int NumbersIn(Row row) => Enumerable.Range(0, row.Count).Count(column => IsNumber(row, column));

    /// <summary>Whether a row has a number, or a word such as NA in place of one. Dashes alone are a rule, or a row of units.</summary>
    public static bool HasValues(Row row) =>
        NumbersIn(row) > 0 || row.ToArray().Any(cell => cell.Any(char.IsLetter) && NumberText.IsMissing(cell));

    /// <summary>Whether a row starts as a comment or a footnote does.</summary>
    public static bool IsMarked(Row row) => Mark().IsMatch(row[0]);

    public IEnumerable<string> Cells(int column) => Rows.Select(row => row[column].ToString());

    public bool HasNumbers(int column) => Rows.Exists(row => IsNumber(row, column));

    /// <summary>Whether a column is named as one of remarks. In rows of uneven length, a value may have slipped into it.</summary>
    public bool HasRemarks(int column) => RemarksName().IsMatch(Table.Names[column])
        && (!HasNumbers(column) || Table.Separator is null || Rows.TrueForAll(row => row.Count == Rows[0].Count));

    /// <summary>Whether a column only counts the rows. A sorted table of R or pandas has these numbers out of order.</summary>
    public bool HasRowNumbers(int column) => HasHeader
        && (Labels.AreOrdinals(Cells(column)) || (column == 0 && Table.Names[0] is "" && Cells(0).All(cell => Labels.Ordinal(cell) >= 0)));

    /// <summary>Whether a column has words that tell the rows apart, as labels do.</summary>
    public bool TellsRowsApart(int column) => !HasRemarks(column) && !HasRowNumbers(column) && !Cells(column).Contains("")
        && Rows.Exists(row => !IsNumber(row, column) && !NumberText.IsMissing(row[column])) && Cells(column).Distinct().Skip(1).Any();

    /// <summary>The fault of a row whose groups another has had, with the setting that would choose between them.</summary>
    /// <param name="values">The columns of values.</param>
    public InputException Repeated(string what, Row first, Row second, IEnumerable<int> values)
    {
        var differing = Columns.Except(values)
            .Where(column => Table.Names[column] is not "" && !HasRowNumbers(column) && !HasRemarks(column))
            .Where(column => Cells(column).Distinct().Count() is > 1 and var count && count < Rows.Count)
            .Select(column => (Table.Names[column], first[column].ToString()))
            .ToList();
        var fix = differing is [] ? "Keep one." : $"Choose the rows, as in {request.With(Table.Settings.AsTyped("where", differing))}.";
        return Table.Error(second.Line, null, $"{what} has a second row here, after {Table.RowName(first.Line)}. {fix}");
    }

    public double[] Numbers(List<(Row Row, int Column)> cells)
    {
        var lack = $"This cell has no value, and {request.Name} needs one. For none, write 0.";
        cells.ForEach(cell => numbers.Notice(cell.Row, cell.Column));
        return
        [
            .. cells.Select(cell => numbers.Read(cell.Row, cell.Column) is var value && !double.IsNaN(value)
                ? value
                : throw Table.Error(cell.Row.Line, cell.Column, lack)),
        ];
    }

    /// <summary>Enough to show that there are too many, and in which columns they differ.</summary>
    private static int MostRows(ArrayRequest request) => request.Size + 5_000;

    private static IEnumerable<Row> All(Table file) => file.Rows().Select(row => file.Separator is ',' or ' ' ? Rejoined(row) : row.Copy());

    /// <summary>A copy of a row in which a label such as [0,5) is whole again, if it had no quotes and was cut at its comma.</summary>
    private static Row Rejoined(Row row)
    {
        var joined = new Row();
        joined.Begin(row.Line);
        joined.StartsQuoted = row.StartsQuoted;
        for (var cell = 0; cell < row.Count; cell++)
        {
            joined.Append(row[cell]);
            if (row[cell] is ['[' or '(', ..] && AgeBand.IsBand($"{row[cell].TrimEnd(',')},{row[cell + 1]}"))
            {
                joined.Append(row[cell] is [.., ','] ? "" : ",");
                joined.Append(row[++cell]);
            }

            joined.EndCell();
        }

        return joined;
    }

    [GeneratedRegex(@"^(?:#|%|//|\*|©|(?:notes?|sources?|remarks?|comments?)\s*:)", RegexOptions.IgnoreCase)]
    private static partial Regex Mark();

    [GeneratedRegex("note|remark|comment|source|reference|description", RegexOptions.IgnoreCase)]
    private static partial Regex RemarksName();

    /// <summary>Words beyond the header are a remark. A number there means that the row's cells do not lie under their names.</summary>
    private void RefuseNumbersWithNoName(Row row)
    {
        if (Enumerable.Range(0, row.Count).Skip(Table.Names.Length).Any(column => IsNumber(row, column)))
        {
            throw Table.Error(
                row.Line,
                null,
                $"The row has {Plural(row.Extent, "cell")}, but the header has {Table.Names.Length}. "
                + "Name every column of numbers, and put quotes around any cell that holds the separator.");
        }
    }
}
