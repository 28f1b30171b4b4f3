using System.Text.Json;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>
/// JSON objects as rows, with a column for every field that any of them has. The fields of an inner object are columns too, named
/// as in <c>cases.new</c>. A list is no cell.
/// </summary>
internal sealed class JsonRecords : RecordSource
{
    public const string Shape =
        """A table is a list of objects, as in [{"date": "2020-03-01", "cases": 3}], which pandas writes with orient="records".""";

    /// <summary>
    /// ArcGIS, GeoJSON and Opendatasoft put all of a record's fields under one of these, which adds nothing to their names.
    /// </summary>
    private static readonly string[] Envelopes = ["attributes", "properties", "fields"];

    private readonly Func<JsonTokens> open;
    private readonly string packing;
    private readonly JsonWrapper? wrapper;
    private readonly JsonList? list;
    private readonly Field root = new("");
    private readonly List<Field> fields = [];
    private readonly List<Field> columns;

    /// <summary>The values of the record that was read last, in the file's order.</summary>
    private readonly Row values = new();
    private string? encoding;

    /// <summary>Counts records over all passes, so that no field seems to be of the present one when it is of an earlier pass.</summary>
    private long recordsRead;

    private JsonRecords(string path, Func<Stream> bytes, string packing, DataSettings settings, Func<string, bool> isKey)
        : base(path)
    {
        this.packing = packing;
        open = () => new(path, bytes(), settings.Encoding);
        using (var tokens = open())
        {
            wrapper = JsonWrapper.Read(tokens, isKey);
        }

        list = wrapper?.Choose(path, settings);
        if (list is null && settings.Sheet is { } sheet)
        {
            throw new InputException(path, $"The file is one list of records. Remove {settings.AsTyped("sheet", sheet)}.");
        }

        var records = Scan().Count();
        columns = fields.FindAll(field => field.HoldsValue || !(field.HoldsList || field.HoldsObject));
        LeftOut.AddRange(fields.Except(columns).Where(field => field.HoldsList).Select(field => $"{Quote(field.Name)} (lists)"));
        if (columns is [])
        {
            throw new InputException(path, $"This JSON has no record with a value that can be a cell. {Shape}");
        }

        // As CSV, even a blank cell would take a byte.
        if ((long)records * columns.Count > DataLimits.FileBytes)
        {
            throw TableFile.TooLarge(path, "With a cell for every field in every record, the table", DataLimits.FileBytes);
        }

        if (wrapper?.MorePages is { } link)
        {
            Warnings.Add($"The file has {Quote(link)} set, so its {Plural(records, "record")} may be only one page of the data.");
        }
    }

    public override string? Encoding => encoding;

    public override string Description => $"{packing}JSON records{(list is null ? "" : $" under {Quote(list.Name)}")}";

    protected override IReadOnlyList<string> Names => columns.ConvertAll(column => column.Name);

    protected override string Title => wrapper?.Title ?? "";

    /// <summary>Whether text starts, below any remarks, with an object or a list of objects or lists. [0,5) starts a header.</summary>
    public static bool IsJson(string path, Func<Stream> open, DataSettings settings)
    {
        using var bytes = open();
        using var text = new TextDecoder(bytes, path, settings.Encoding);
        var buffer = new char[1024];
        var start = buffer.AsSpan(0, text.ReadBlock(buffer)).TrimStart();
        while (start is ['/', '/', ..] or ['#' or '`', ..] && start.IndexOf('\n') is > 0 and var remark)
        {
            start = start[remark..].TrimStart();
        }

        return start is ['{', ..] || (start is ['[', .. var rest] && rest.TrimStart() is ['{' or '[' or ']', ..]);
    }

    /// <param name="open">Gives the unpacked bytes from their start.</param>
    /// <param name="packing">A word for how the file is packed, with a space after it, or nothing.</param>
    public static Table Open(string path, Func<Stream> open, string packing, DataSettings settings, Func<string, bool> isKey) =>
        new JsonRecords(path, open, packing, settings, isKey).ToTable(settings, isKey);

    protected override IEnumerable<Row> Records(Row row)
    {
        foreach (var (record, _) in Scan())
        {
            row.Begin(record);
            foreach (var column in columns)
            {
                var isGiven = column.GivenIn == recordsRead;
                row.Append(isGiven ? values[column.Cell] : []);
                row.EndCell(isGiven && values.IsNumeric(column.Cell));
            }

            yield return row;
        }
    }

    protected override int? LineOf(int record) => Scan().First(each => each.Record == record).Line;

    /// <summary>Reads each record into <see cref="values"/>, and gives its number and the line on which it starts.</summary>
    private IEnumerable<(int Record, int Line)> Scan()
    {
        using var tokens = open();
        var record = 0;
        foreach (var line in Items(tokens))
        {
            tokens.Record = ++record;
            if (tokens.Type == JsonTokenType.StartObject)
            {
                recordsRead++;
                values.Begin(record);
                ReadObject(tokens, root, "");
                encoding = tokens.EncodingName;
                yield return (record, line);
            }
            else if (tokens.Type != JsonTokenType.Null)
            {
                throw tokens.Error($"It is not an object, so its values have no names. {Shape}");
            }

            tokens.Record = record + 1;
        }
    }

    /// <summary>Stops at the first token of each item of the wrapper's list, or else of each value or item at the top.</summary>
    private IEnumerable<int> Items(JsonTokens tokens)
    {
        while (tokens.Count < list?.Start - 1)
        {
            tokens.Read();
        }

        while (tokens.Read())
        {
            if (tokens.Type != JsonTokenType.StartArray)
            {
                yield return tokens.Line;
                continue;
            }

            while (tokens.ReadInner())
            {
                yield return tokens.Line;
            }

            if (list is not null)
            {
                yield break;
            }
        }
    }

    private void ReadObject(JsonTokens tokens, Field owner, string prefix)
    {
        while (tokens.ReadInner())
        {
            var field = FieldOf(tokens, owner, prefix);
            if (field.GivenIn == recordsRead)
            {
                throw tokens.Error($"It has {Quote(field.Name)} twice. Keep one.");
            }

            tokens.Read();
            field.GivenIn = recordsRead;
            field.Cell = values.Count;
            ReadValue(tokens, field);
            if (tokens.Type == JsonTokenType.StartObject)
            {
                ReadObject(tokens, field, owner == root && Envelopes.Contains(field.Name) ? "" : $"{field.Name}.");
            }

            tokens.Skip();
        }
    }

    /// <summary>Where other records have a plain value, a list or an object leaves a mark that is no number and no date.</summary>
    private void ReadValue(JsonTokens tokens, Field field)
    {
        field.HoldsObject |= tokens.Type == JsonTokenType.StartObject;
        field.HoldsList |= tokens.Type == JsonTokenType.StartArray;
        field.HoldsValue |= tokens.Type is not (JsonTokenType.StartObject or JsonTokenType.StartArray or JsonTokenType.Null);
        values.Append(tokens.Type switch
        {
            JsonTokenType.StartObject => "{...}",
            JsonTokenType.StartArray => "[...]",
            JsonTokenType.Null => "",
            _ => tokens.Text,
        });
        values.EndCell(tokens.Type == JsonTokenType.Number);
        if (values.Length > DataLimits.RowLength)
        {
            throw tokens.Error($"It is longer than the limit of {DataLimits.RowLength:N0} characters.");
        }
    }

    private Field FieldOf(JsonTokens tokens, Field owner, string prefix)
    {
        var known = owner.Inner.GetAlternateLookup<ReadOnlySpan<char>>();
        if (known.TryGetValue(tokens.Text, out var field))
        {
            return field;
        }

        if (fields.Count == DataLimits.Columns || prefix.Length + tokens.Text.Length > DataLimits.NameLength)
        {
            throw tokens.Error(
                $"The limit is {DataLimits.Columns:N0} different fields, with names of up to {DataLimits.NameLength:N0} characters.");
        }

        fields.Add(new($"{prefix}{tokens.Text}"));
        return known[tokens.Text] = fields[^1];
    }

    /// <summary>A field, with what it holds in any record, and where its value is in the last record that has it.</summary>
    private sealed class Field(string name)
    {
        public string Name => name;

        public Dictionary<string, Field> Inner { get; } = [];

        public bool HoldsValue { get; set; }

        public bool HoldsList { get; set; }

        public bool HoldsObject { get; set; }

        public long GivenIn { get; set; }

        public int Cell { get; set; }
    }
}
