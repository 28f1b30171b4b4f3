using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>
/// The time zones of a Parquet file's timestamps. Parquet itself stores them in UTC, where a midnight in Berlin lies in the day before.
/// pandas, Polars and R keep the zone in an Arrow schema in the footer: a FlatBuffer, of which only the way to a zone is read here.
/// </summary>
internal sealed class ArrowSchema
{
    // The places of fields in their tables, from Arrow's Message.fbs and Schema.fbs.
    private const int MessageHeader = 2;
    private const int SchemaFields = 1;
    private const int FieldName = 0;
    private const int FieldKind = 2;
    private const int FieldType = 3;
    private const int FieldChildren = 5;
    private const int TimestampZone = 1;
    private const byte TimestampKind = 10;

    private readonly byte[] bytes;

    private ArrowSchema(byte[] bytes) => this.bytes = bytes;

    public static ArrowSchema? In(IReadOnlyDictionary<string, string> metadata)
    {
        if (!metadata.TryGetValue("ARROW:schema", out var text))
        {
            return null;
        }

        // The message follows its length, and since Arrow 0.15 a marker before that.
        var framed = Convert.FromBase64String(text);
        return new(framed is [0xFF, 0xFF, 0xFF, 0xFF, ..] ? framed[8..] : framed[4..]);
    }

    /// <summary>The zone with a name such as Europe/Berlin or +01:00, if this machine knows it.</summary>
    public static TimeZoneInfo? FindZone(string name)
    {
        if (name is ['+' or '-', .. var size] && TimeSpan.TryParseExact(size, @"hh\:mm", CultureInfo.InvariantCulture, out var offset))
        {
            return TimeZoneInfo.CreateCustomTimeZone(name, name[0] == '-' ? -offset : offset, name, name);
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
    }

    /// <param name="path">The names that lead to a column, the outermost first.</param>
    public string? ZoneOf(IEnumerable<string> path)
    {
        int? field = null;
        var fields = Follow(Follow(Target(0), MessageHeader), SchemaFields);
        foreach (var name in path)
        {
            field = Items(fields).FirstOrDefault(each => Text(Follow(each, FieldName)) == name);
            fields = Follow(field, FieldChildren);
        }

        var isTimestamp = Slot(field, FieldKind) is { } kind && bytes[kind] == TimestampKind;
        return isTimestamp ? Text(Follow(Follow(field, FieldType), TimestampZone)) : null;
    }

    private int Int32(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int UInt16(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    /// <summary>Where the offset at a place points to.</summary>
    private int Target(int at) => at + Int32(at);

    /// <summary>Where a table stores a field, if it has it. Its vtable gives its own size, the table's, and each field's offset.</summary>
    private int? Slot(int? table, int field)
    {
        if (table is not { } start)
        {
            return null;
        }

        var vtable = start - Int32(start);
        var entry = 4 + (2 * field);
        return entry < UInt16(vtable) && UInt16(vtable + entry) is > 0 and var offset ? start + offset : null;
    }

    private int? Follow(int? table, int field) => Slot(table, field) is { } at ? Target(at) : null;

    private IEnumerable<int?> Items(int? vector) =>
        vector is { } at ? Enumerable.Range(1, Int32(at)).Select(item => (int?)Target(at + (4 * item))) : [];

    private string? Text(int? at) => at is { } start ? Encoding.UTF8.GetString(bytes, start + 4, Int32(start)) : null;
}
