using System.Globalization;
using System.Text.Json;

namespace SweepCluster.Reports.Files;

/// <summary>The shapes that recur in result.json.</summary>
internal static class JsonWriting
{
    private const int FlushBytes = 1 << 16;

    /// <summary>JSON has no NaN or infinity, so those are null.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.Number(value);
    }

    /// <summary>Writes nothing if there is no value.</summary>
    public static void OptionalNumber(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
        {
            json.Number(name, number);
        }
    }

    public static void Date(this Utf8JsonWriter json, string name, DateOnly date) =>
        json.WriteString(name, date.ToString("O", CultureInfo.InvariantCulture));

    public static void Range(this Utf8JsonWriter json, string name, double low, double high)
    {
        json.WriteStartArray(name);
        json.Number(low);
        json.Number(high);
        json.WriteEndArray();
    }

    public static void Ranges(this Utf8JsonWriter json, string name, IEnumerable<Interval> intervals) =>
        json.Object(name, () =>
        {
            foreach (var interval in intervals)
            {
                json.Range(interval.Parameter, interval.Low, interval.High);
            }
        });

    public static void Values(this Utf8JsonWriter json, string name, IEnumerable<AxisValue> values) =>
        json.Object(name, () =>
        {
            foreach (var value in values)
            {
                json.Number(value.Parameter, value.Value);
            }
        });

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static void Object(this Utf8JsonWriter json, string name, Action fields)
    {
        json.WriteStartObject(name);
        fields();
        json.WriteEndObject();
    }

    /// <summary>An array of objects, streamed however long it is.</summary>
    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> fields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            fields(item);
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private static void Number(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value == 0 ? 0 : value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
