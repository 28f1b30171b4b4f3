using System.Buffers.Binary;
using System.Numerics;
using Google.Protobuf;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Storage;

/// <summary>Guards stored events with a checksum. SQLite has none, and a changed bit in a loss would pass for a result.</summary>
internal static class StoredBatches
{
    public static StoredBatch Pack(IEnumerable<Event> events)
    {
        var bytes = new Batch { Events = { events } }.ToByteArray();
        return new() { Batch = bytes.ToWire(), Crc32C = Checksum(bytes) };
    }

    /// <exception cref="InvalidDataException">It is not what was stored.</exception>
    public static IReadOnlyList<Event> Unpack(object stored) =>
        stored is StoredBatch { Batch.IsEmpty: false } entry && Checksum(entry.Batch.Span) == entry.Crc32C
            ? Batch.Parser.ParseFrom(entry.Batch).Events
            : throw new InvalidDataException("An entry does not match its checksum.");

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var last in bytes)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return ~crc;
    }
}
