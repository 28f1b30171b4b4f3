using System.Text.Json;

namespace SweepCluster.Reports.Files;

/// <summary>A field of result.json that is yet to be written.</summary>
internal sealed record JsonField(string Name, Action<Utf8JsonWriter> Write)
{
    public static JsonField Object(string name, Action<Utf8JsonWriter> fields) => new(name, json => json.Object(name, () => fields(json)));

    public static JsonField Objects<T>(string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> fields) =>
        new(name, json => json.Objects(name, items, item => fields(json, item)));
}
