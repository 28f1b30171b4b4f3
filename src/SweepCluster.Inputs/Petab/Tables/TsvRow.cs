using System.Globalization;
using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A row of one of PEtab's tables. Their layout is fixed, so nothing about them is guessed.</summary>
internal sealed class TsvRow(string path, int line, OrderedDictionary<string, int> columns, string[] cells)
{
    private const int MaxColumns = 2_000;

    /// <summary>PEtab allows any further column, so one of these under another spelling would change the loss in silence.</summary>
    private static readonly string[] Optional =
    [
        "preequilibrationConditionId", "observableTransformation", "noiseDistribution", "parameterScale", "objectivePriorType",
        "objectivePriorParameters",
    ];

    public IEnumerable<string> Columns => columns.Keys;

    /// <summary>A cell's text. It is empty for NaN, and for a column that the table lacks.</summary>
    public string this[string column] =>
        columns.TryGetValue(column, out var index) && index < cells.Length && cells[index] is not ("NaN" or "nan") ? cells[index] : "";

    /// <summary>The rows of all the files of one table.</summary>
    public static IEnumerable<TsvRow> Read(IEnumerable<string> paths, int most, params string[] required)
    {
        var count = 0;
        foreach (var path in paths)
        {
            OrderedDictionary<string, int>? columns = null;
            var line = 0;
            using var reader = new StringReader(TextFile.Read(path).Text);
            while (reader.ReadLine() is { } text)
            {
                line++;
                if (string.IsNullOrWhiteSpace(text))
                {
                    continue;
                }

                var cells = Array.ConvertAll(text.TrimEnd().Split('\t', MaxColumns + 1), Unquoted);
                var fault = cells.Length > (columns?.Count ?? MaxColumns)
                    ? $"This row has more cells than the table has columns, of which it may have {MaxColumns:N0}."
                    : null;
                fault ??= columns is not null && ++count > most ? $"The table may have {most:N0} rows at most." : null;
                if (fault is not null)
                {
                    throw new InputException(new SourcePlace(path, line), fault);
                }

                if (columns is not null)
                {
                    yield return new(path, line, columns, cells);
                }

                columns ??= Header(cells, required, new(path, line));
            }

            _ = columns ?? throw new InputException(path, $"The file is empty. It needs the columns {QuoteAll(required)}.");
        }
    }

    /// <summary>Reads a table that has one row for each id.</summary>
    public static OrderedDictionary<string, T> ById<T>(IEnumerable<TsvRow> rows, string column, Func<TsvRow, T> read)
    {
        var all = new OrderedDictionary<string, T>();
        foreach (var row in rows.Where(row => !all.TryAdd(row.Id(column), read(row))))
        {
            throw row.Error(column, $"'{row[column]}' is in the table twice.");
        }

        return all;
    }

    public SourcePlace Place(string column) => new(path, line, columns.TryGetValue(column, out var index) ? index + 1 : null);

    public InputException Error(string column, string cause) => new(Place(column), cause);

    public string Id(string column) => Ids.Require(this[column], Place(column));

    public double Number(string column) => Finite(this[column]) ?? throw Error(
        column, $"'{column}' must be a finite number, and it is {(this[column] is "" ? "empty or NaN" : Quote(this[column]))}.");

    public double? OptionalNumber(string column) => this[column] is "" ? null : Number(column);

    /// <summary>A number or an id, which is all or part of a cell.</summary>
    public Expr Value(string column, string text) => Finite(text) is { } number ? number : new Expr.Name(Ids.Require(text, Place(column)));

    /// <summary>One of a few words. An empty cell means the first.</summary>
    public string Choice(string column, params string[] words) => this[column] switch
    {
        "" => words[0],
        var word when words.Contains(word) => word,
        var word => throw Error(column, $"'{column}' cannot be {Quote(word)}. The choices are: {string.Join(", ", words)}."),
    };

    private static double? Finite(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value + 0.0
            : null;

    private static string Unquoted(string cell) => cell.Trim() is ['"', .. var inner, '"'] ? inner.Trim() : cell.Trim();

    private static OrderedDictionary<string, int> Header(string[] cells, string[] required, SourcePlace place)
    {
        var columns = new OrderedDictionary<string, int>();
        foreach (var (index, name) in cells.Index().Where(cell => !columns.TryAdd(cell.Item, cell.Index)))
        {
            throw new InputException(place with { Column = index + 1 }, $"The column {Quote(name)} is in the table twice.");
        }

        foreach (var (name, index) in columns)
        {
            var letters = string.Concat(name.Where(char.IsLetter));
            if (required.Concat(Optional).FirstOrDefault(known => known.Equals(letters, StringComparison.OrdinalIgnoreCase)) is { } meant
                && !columns.ContainsKey(meant))
            {
                throw new InputException(place with { Column = index + 1 }, $"Spell the column {Quote(name)} as '{meant}'.");
            }
        }

        return Array.Find(required, name => !columns.ContainsKey(name)) is { } missing
            ? throw new InputException(place, $"The table needs the column '{missing}'. Its cells must be divided by tabs.")
            : columns;
    }
}
