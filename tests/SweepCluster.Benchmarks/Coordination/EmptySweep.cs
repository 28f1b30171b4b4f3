using System.Text.Json;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Benchmarks.Coordination;

/// <summary>Tiles that take no time, however many there are in a range.</summary>
/// <param name="RangeTiles">The most tiles in one result.</param>
internal sealed record EmptySweep(long Tiles, long RangeTiles) : ISweep, ITileRunner
{
    IReadOnlyList<Phase> ISweep.Phases { get; } = [new("search", Tiles, 1)];

    public static SweepSource Source() => new("empty", (job, options) => new(
        Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(job.Span), 0, 16),
        job,
        options,
        JsonSerializer.Deserialize<EmptySweep>(job.Span)!,
        "empty",
        1));

    public byte[] Write() => JsonSerializer.SerializeToUtf8Bytes(this);

    public long RangeEnd(int phase, long tile) => Math.Min(Tiles, ((tile / RangeTiles) + 1) * RangeTiles);

    public ITally Begin() => new Count();

    public ITally Restore(ReadOnlyMemory<byte> saved) => new Count { Points = BitConverter.ToInt64(saved.Span) };

    public ITileRunner CreateRunner(SimdWidth width) => this;

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop) =>
        new(range, BitConverter.GetBytes(range.Count), range.Count);

    private sealed class Count : ITally
    {
        public long Points { get; set; }

        public byte[] Brief(TileRange range) => [];

        public void Merge(TileRange range, ReadOnlyMemory<byte> result) => Points += BitConverter.ToInt64(result.Span);

        public IReadOnlyList<Leader> Leaders() => [];

        public byte[] Save() => BitConverter.GetBytes(Points);
    }
}
