using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A header and the rows below it, however the file stores them.</summary>
/// <param name="excerpt">Some of the source's rows that have been checked, to stand for all.</param>
/// <param name="cutoff">When the excerpt's rows were known.</param>
internal sealed class Table(
    string path, IRowSource source, Header header, DataSettings settings, IEnumerable<Row>? excerpt = null, Cutoff? cutoff = null)
{
    /// <summary>How many cells a row must have. Some programs drop the blank ones at the end, and then any number will do.</summary>
    private readonly int usualWidth = UsualWidth(header);

    public string Path => path;

    public Header Header => header;

    public DataSettings Settings => settings;

    public string[] Names => header.Names;

    /// <summary>The names without case, spaces and punctuation.</summary>
    public string[] Keys { get; } = Array.ConvertAll(header.Names, NameKey.Of);

    public char? Separator => source.Separator;

    public string? Encoding => source.Encoding;

    /// <summary>The date whose serial number is 0, if the table is a workbook's.</summary>
    public DateOnly? Epoch => source.Epoch;

    public string Description =>
        source.Description + (header.Titles > 0 && Records is null ? $", with the header on line {header.Line}" : "");

    /// <summary>A sentence that lists the columns, for errors.</summary>
    public string ColumnList => $"The columns are {QuoteAll(Names.Where(name => name.Length > 0), 24)}. {LeftOut}".TrimEnd();

    /// <summary>A sentence about the fields that are no columns, if there are any.</summary>
    public string? LeftOut => Records?.LeftOut is [_, ..] fields ? $"These cannot be read as cells: {List(fields)}." : null;

    public IReadOnlyList<string> Warnings => Records?.Warnings ?? [];

    public bool IsExcerpt => excerpt is not null;

    public Cutoff? Cutoff => cutoff;

    /// <summary>Whether a warning may give a row's line. In the job of an origin it may not, since later rows can move it.</summary>
    public bool CitesLines => cutoff is null || settings.FromCommandLine;

    private RecordSource? Records => source as RecordSource;

    public Table With(DataSettings other) => new(path, source, header, other, excerpt, cutoff);

    public Table With(Header other) => new(path, source, other, settings, excerpt, cutoff);

    public Table Excerpt(Header over, IEnumerable<Row> rows, Cutoff? knownAt) =>
        new(path, source, over.Over(rows), settings, rows, knownAt);

    /// <summary>Streams the rows again. Each overwrites the one before.</summary>
    public IEnumerable<Row> Rows() => excerpt ?? source.Rows().Skip(header.Titles + 1);

    /// <summary>Refuses a row whose cells cannot be trusted to lie under their names.</summary>
    /// <param name="column">The cell that is wanted. A row that stops before it has merely no value there.</param>
    public void CheckWidth(Row row, int column)
    {
        if (Separator is null || IsExcerpt)
        {
            return;
        }

        if (row.Count > Names.Length && row.Extent > Names.Length)
        {
            throw Error(
                row.Line,
                null,
                $"The row has {row.Extent} cells, but the header has {Names.Length}. " +
                $"Put quotes around any cell that holds the separator, " +
                $"or if another one divides the cells, name it with {settings.AsTyped("separator", "NAME")}.");
        }

        if (row.Count < usualWidth && (row.Count > column || row.IsUnfinished))
        {
            var cause = row.IsUnfinished ? "The file seems to be cut short. Download it again." : "Add the cells that are missing.";
            throw Error(row.Line, null, $"The row has {row.Count} cells, but the others have {usualWidth}. {cause}");
        }
    }

    /// <summary>The column that the user named: as it is written, or else in any case and with any punctuation.</summary>
    public int Column(string name)
    {
        var key = NameKey.Of(name);
        var found = All(column => Names[column] == name.Trim()) is [_, ..] exact ? exact : All(column => Keys[column] == key);
        return Only(found) ?? throw Error($"There is no column {Quote(name)}.{Suggestion.For(name, Names)} {ColumnList}");
    }

    /// <summary>The column with the first of these keys that the table has.</summary>
    public int? Find(params string[] keys) =>
        keys.Where(Keys.Contains).Select(key => Only(Columns(column => Keys[column] == key))).FirstOrDefault(column => column is not null);

    /// <summary>The columns that pass a test. The one that says when rows became known is never guessed to be anything else.</summary>
    public List<int> Columns(Func<int, bool> test)
    {
        var asOf = settings.AsOfColumn is { } name ? Column(name) : -1;
        return All(column => column != asOf && test(column));
    }

    public string Quoted(IEnumerable<int> columns) => QuoteAll(columns.Select(column => Names[column]));

    /// <summary>What to call a row in a sentence: "line 3", or "record 3".</summary>
    public string RowName(int line) => $"{(Records is null ? "line" : "record")} {line}";

    /// <summary>Where a row is: "on line 3", or "in record 3".</summary>
    public string At(int line) => $"{(Records is null ? "on" : "in")} {RowName(line)}";

    /// <summary>An error about the header.</summary>
    public InputException Error(string cause) => Error(header.Line, null, cause);

    public InputException Error(int line, int? column, string cause) =>
        Records?.Error(line, cause) ?? new(new SourcePlace(path, line, column + 1), cause);

    /// <summary>The same after the file has been closed, when a record's line can no longer be looked up.</summary>
    public InputException ErrorOnceClosed(int line, int? column, string cause) =>
        Records is null ? Error(line, column, cause) : new(path, $"Record {line}: {cause}");

    private static int UsualWidth(Header header)
    {
        var named = Array.FindLastIndex(header.Names, name => name.Length > 0) + 1;
        var full = header.Sample.Count(row => row.Count >= named);
        var keepsBlankCells = header.Sample.Any(row => row.Count >= named && row.Extent < named);
        var mostAreFull = 10 * full >= 7 * header.Sample.Count;
        return mostAreFull && (keepsBlankCells || header.Sample.Count - full <= 1) ? named : 0;
    }

    private List<int> All(Func<int, bool> test) => [.. Enumerable.Range(0, Names.Length).Where(test)];

    private int? Only(List<int> found) => found switch
    {
        [] => null,
        [var only] => only,
        _ => throw Error($"Columns {found[0] + 1} and {found[1] + 1} are both called {Quote(Names[found[0]])}. Rename one of them."),
    };
}
