using System.Text.Json;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Benchmarks.Coordination;

/// <summary>Tiles that take no time, however many there are in a range.</summary>
/// <param name="RangeTiles">The most tiles in one result.</param>
/// <param name="BriefBytes">The size of a lease's bounds. With that of a result, it sets how long leases are.</param>
internal sealed record EmptySweep(long Tiles, long RangeTiles, int BriefBytes = 0, int PartialBytes = 0) : ISweep, ITileRunner
{
    private readonly byte[] _brief = new byte[BriefBytes];
    private readonly byte[] _partial = new byte[PartialBytes];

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

    public ITally Begin() => new Count(_brief);

    public ITally Restore(ReadOnlyMemory<byte> saved) => new Count(_brief) { Points = BitConverter.ToInt64(saved.Span) };

    public ITileRunner CreateRunner(SimdWidth width) => this;

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop) => new(range, _partial, range.Count);

    private sealed class Count(byte[] brief) : ITally
    {
        public long Points { get; set; }

        public byte[] Brief(TileRange range) => brief;

        public void Merge(TileRange range, ReadOnlyMemory<byte> result) => Points += range.Count;

        public IReadOnlyList<Leader> Leaders() => [];

        public byte[] Save() => BitConverter.GetBytes(Points);
    }
}
