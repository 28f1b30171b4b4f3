using System.Text;
using System.Text.Json;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A list of objects within a wrapper.</summary>
/// <param name="Name">The names that lead to it, joined by points.</param>
/// <param name="Start">The number of the token that opens it.</param>
/// <param name="HasKey">Whether its first record has the field that the table was expected to have.</param>
internal sealed record JsonList(string Name, long Start, bool HasKey);

/// <summary>The one object that a JSON file consists of, which has lists of records and remarks about them.</summary>
internal sealed class JsonWrapper
{
    private const int LongestTitle = 2000;

    private static readonly string[] UsualLists = ["results", "data", "records", "value", "features", "items", "rows"];

    private static readonly string[] NextPage =
        ["next", "nextpage", "nexturl", "nextlink", "odatanextlink", "nextpagetoken", "hasmore", "exceededtransferlimit"];

    private readonly JsonTokens tokens;
    private readonly Func<string, bool> isKey;
    private readonly List<JsonList> lists = [];
    private readonly StringBuilder title = new();

    /// <summary>Whether it has the expected field itself, as the only line of a JSON Lines file would.</summary>
    private bool isRecord;

    private JsonWrapper(JsonTokens tokens, Func<string, bool> isKey)
    {
        this.tokens = tokens;
        this.isKey = isKey;
    }

    /// <summary>Its texts, which may name a place or a measure as a table's title does.</summary>
    public string Title => title.ToString();

    /// <summary>The field that says that a server has more records than these, if there is one.</summary>
    public string? MorePages { get; private set; }

    /// <summary>Null if the file is a list of records, or has a record on each line.</summary>
    public static JsonWrapper? Read(JsonTokens tokens, Func<string, bool> isKey)
    {
        if (!tokens.Read() || tokens.Type != JsonTokenType.StartObject)
        {
            return null;
        }

        var wrapper = new JsonWrapper(tokens, isKey);
        wrapper.ReadObject("");
        return tokens.Read() || wrapper is { isRecord: true, lists: [] } ? null : wrapper;
    }

    /// <summary>The list that the user named, or else the only one that holds the kind of table wanted.</summary>
    public JsonList Choose(string path, DataSettings settings)
    {
        if (lists is [])
        {
            throw new InputException(path, $"This JSON has no list of records. {JsonRecords.Shape}");
        }

        if (settings.Sheet is { } named)
        {
            return lists.Find(list => list.Name == named.Trim()) ?? throw new InputException(
                path, $"There is no list {Quote(named)}. The lists are {QuoteAll(lists.Select(list => list.Name), 12)}.");
        }

        var keyed = lists.FindAll(list => list.HasKey);
        var usual = lists.FindAll(list => UsualLists.Contains(NameKey.Of(list.Name.Split('.')[^1])));
        var likely = (keyed, usual) switch
        {
            ([_, ..], _) => keyed,
            (_, [_, ..]) => usual,
            _ => lists,
        };
        return likely is [var only] ? only : throw new InputException(
            path,
            $"The lists {QuoteAll(likely.Select(list => list.Name), 12)} each hold records. " +
            $"Choose one, as with {settings.AsTyped("sheet", likely[0].Name)}.");
    }

    private void ReadObject(string prefix)
    {
        while (tokens.ReadInner())
        {
            var name = tokens.Text.ToString();
            if (prefix.Length + name.Length > DataLimits.NameLength)
            {
                throw tokens.Error($"A field's name is longer than the limit of {DataLimits.NameLength:N0} characters.");
            }

            tokens.Read();
            if (tokens.Type == JsonTokenType.StartObject)
            {
                ReadObject($"{prefix}{name}.");
            }
            else if (tokens.Type == JsonTokenType.StartArray)
            {
                ReadList(prefix + name);
            }
            else
            {
                isRecord |= prefix is "" && isKey(name);
                ReadRemark(name);
            }
        }
    }

    private void ReadRemark(string name)
    {
        var isText = tokens is { Type: JsonTokenType.String, Text.IsEmpty: false };
        if ((isText || tokens.Type == JsonTokenType.True) && NextPage.Contains(NameKey.Of(name)))
        {
            MorePages = name;
        }
        else if (isText && title.Length + tokens.Text.Length < LongestTitle)
        {
            title.Append(tokens.Text).Append(' ');
        }
    }

    private void ReadList(string name)
    {
        var start = tokens.Count;
        var isListed = false;
        for (var item = 1; tokens.ReadInner(); item++)
        {
            tokens.Record = isListed ? item : 0;
            if (!isListed && tokens.Type == JsonTokenType.StartObject)
            {
                tokens.Record = item;
                lists.Add(new(name, start, HasKey()));
                isListed = true;
            }

            tokens.Skip();
        }

        tokens.Record = 0;
        if (lists.Count > DataLimits.Columns)
        {
            throw tokens.Error($"The file has more than the limit of {DataLimits.Columns:N0} lists.");
        }
    }

    /// <summary>Reads an object to its end.</summary>
    private bool HasKey()
    {
        var hasKey = false;
        while (tokens.ReadInner())
        {
            var isNamed = isKey(tokens.Text.ToString());
            tokens.Read();
            hasKey |= tokens.Type == JsonTokenType.StartObject ? HasKey() : isNamed;
            tokens.Skip();
        }

        return hasKey;
    }
}
