using System.Text.Json;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Toys;

/// <summary>
/// A sweep whose answer changes if any tile is missed, counted twice, or run with a brief from before its phase, and whose tiles
/// take as long, and send as much, as a test asks.
/// </summary>
internal sealed record ToySweep(params long[] Tiles) : ISweep
{
    public const int PointsATile = 1_000;

    public int Seed { get; init; }

    public long RegionTiles { get; init; } = long.MaxValue / 2;

    /// <summary>Bytes added to the job, and to every brief, partial result and tally.</summary>
    public int Padding { get; init; }

    public int TileMilliseconds { get; init; }

    /// <summary>Of each tile. It can pause between any two.</summary>
    public int Parts { get; init; } = 1;

    public MemoryNeed Need { get; init; }

    public Breakage Breakage { get; init; }

    /// <summary>Called before each tile. It belongs to one node and is no part of the job.</summary>
    internal Action<long>? OnTile { get; init; }

    IReadOnlyList<Phase> ISweep.Phases => Phases;

    private Phase[] Phases { get; } =
    [
        .. Tiles.Select((tiles, index) => new Phase(index == 0 ? "search" : "bootstrap", tiles, 1.0 / Tiles.Length)),
    ];

    public static ToySweep Read(ReadOnlyMemory<byte> job) => JsonSerializer.Deserialize<ToySweep>(job.Span)!;

    public byte[] Write() => [.. JsonSerializer.SerializeToUtf8Bytes(this), .. Enumerable.Repeat((byte)' ', Padding)];

    public long RangeEnd(int phase, long tile) => Math.Min(Tiles[phase], ((tile / RegionTiles) + 1) * RegionTiles);

    public ITally Begin() => new Tally(this, Sums.None, new long[Tiles.Length], []);

    public ITally Restore(ReadOnlyMemory<byte> saved)
    {
        var end = Sums.Length + Tiles.Length;
        var numbers = Unpack(saved, end);
        var sums = Sums.From(numbers);
        sums = Breakage == Breakage.SnapshotForgetsTheBest ? Sums.None with { Tiles = sums.Tiles } : sums;
        return new Tally(this, sums, numbers[Sums.Length..end], [.. Progress.From(numbers[end..])]);
    }

    public ITileRunner CreateRunner(SimdWidth width) => new Runner(this);

    private byte[] Pack(params long[] numbers)
    {
        var bytes = new byte[(numbers.Length * sizeof(long)) + Padding];
        Buffer.BlockCopy(numbers, 0, bytes, 0, numbers.Length * sizeof(long));
        for (var index = 0; index < Padding; index++)
        {
            bytes[^(index + 1)] = (byte)(index % 251);
        }

        return bytes;
    }

    /// <param name="least">How many numbers come before those of paused tiles.</param>
    private long[] Unpack(ReadOnlyMemory<byte> bytes, int least)
    {
        var count = least + (Math.Max(0, ((bytes.Length - Padding) / sizeof(long)) - least) / Progress.Length * Progress.Length);
        var numbers = new long[count];
        Buffer.BlockCopy(bytes.ToArray(), 0, numbers, 0, Math.Min(bytes.Length, count * sizeof(long)));
        return bytes.Span.SequenceEqual(Pack(numbers)) ? numbers : throw new InvalidDataException("These bytes are not the toy's.");
    }

    /// <summary>A count, and the least loss with the first tile that has it. Losses are few, so that ties are many.</summary>
    private sealed record Sums(long Tiles, long Loss, long Best)
    {
        public const int Length = 3;

        public static Sums None { get; } = new(0, long.MaxValue, 0);

        public long[] Numbers => [Tiles, Loss, Best];

        public static Sums From(long[] numbers) => new(numbers[0], numbers[1], numbers[2]);

        public Sums Plus(Sums other, bool tiesGoToTheFirstTile = true) =>
            (other.Loss < Loss || (other.Loss == Loss && other.Best < Best && tiesGoToTheFirstTile) ? other : this) with
            {
                Tiles = Tiles + other.Tiles,
            };
    }

    /// <summary>A tile that has paused, with the hash that its parts so far have made.</summary>
    private sealed record Progress(long Tile, long Parts, long Hash)
    {
        public const int Length = 3;

        public long[] Numbers => [Tile, Parts, Hash];

        public static IEnumerable<Progress> From(long[] numbers) =>
            numbers.Chunk(Length).Select(one => new Progress(one[0], one[1], one[2]));
    }

    private sealed class Tally(ToySweep toy, Sums sums, long[] hashes, List<Progress> paused) : ITally
    {
        public long Points => sums.Tiles * PointsATile;

        private IEnumerable<long> PausedNumbers => paused.OrderBy(one => one.Tile).SelectMany(one => one.Numbers);

        public byte[] Brief(TileRange range) => toy.Breakage == Breakage.BriefThrows && range.Phase > 0
            ? throw new InvalidOperationException("The toy has no brief.")
            : toy.Pack([range.Phase == 0 ? toy.Seed : hashes[range.Phase - 1], .. PausedNumbers]);

        public void Merge(TileRange range, ReadOnlyMemory<byte> result)
        {
            var numbers = toy.Unpack(result, Sums.Length + 1);
            sums = sums.Plus(Sums.From(numbers), toy.Breakage != Breakage.TiesGoToTheFirstToArrive);
            hashes[range.Phase] += numbers[Sums.Length];

            // Progress that came after its tile was counted would stay for good, and so change the answer.
            paused.RemoveAll(one => one.Tile >= range.First && one.Tile < range.End);
            var all = paused.Concat(Progress.From(numbers[(Sums.Length + 1)..]));
            paused = [.. all.OrderByDescending(one => one.Parts).DistinctBy(one => one.Tile)];
        }

        public IReadOnlyList<Leader> Leaders() => sums.Tiles == 0 ? [] : [new("Toyland", sums.Loss, [new AxisValue("tile", sums.Best)])];

        public byte[] Save() => toy.Pack([.. sums.Numbers, .. hashes, .. PausedNumbers]);
    }

    private sealed class Runner(ToySweep toy) : ITileRunner
    {
        public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop) => Run(range, brief, stop, () => false);

        /// <summary>Only the range's first tile pauses.</summary>
        public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop, Func<bool> pause)
        {
            var known = toy.Unpack(brief, 1);
            var (sums, total, tile) = (Sums.None, 0L, range.First);
            do
            {
                var earlier = Progress.From(known[1..]).FirstOrDefault(one => one.Tile == tile) ?? new(tile, 0, known[0] + tile + 1);
                var reached = RunTile(earlier, tile == range.First ? pause : () => false);
                if (reached.Parts < toy.Parts)
                {
                    return new(range with { End = tile }, toy.Pack([.. sums.Numbers, total, .. reached.Numbers]), 0);
                }

                (sums, total) = (sums.Plus(new(1, reached.Hash >>> 61, ((long)range.Phase << 48) + tile++)), total + reached.Hash);
            }
            while (!stop() && tile < range.End);
            return new(range with { End = tile }, toy.Pack([.. sums.Numbers, total]), sums.Tiles * PointsATile);
        }

        private Progress RunTile(Progress progress, Func<bool> pause)
        {
            toy.OnTile?.Invoke(progress.Tile);
            do
            {
                for (var left = toy.TileMilliseconds / toy.Parts; left > 0; left -= 10)
                {
                    Thread.Sleep(Math.Min(left, 10));
                    Interrupt.Poll();
                }

                var hash = progress.Hash * 6_364_136_223_846_793_005;
                progress = progress with { Parts = progress.Parts + 1, Hash = (hash ^ (hash >>> 29)) * 1_442_695_040_888_963_407 };
            }
            while (progress.Parts < toy.Parts && !pause());
            return progress;
        }
    }
}

/// <summary>Faults put in on purpose. All of them go unnoticed by a run that takes one phase in order.</summary>
internal enum Breakage
{
    None,
    TiesGoToTheFirstToArrive,
    SnapshotForgetsTheBest,
    BriefThrows,
}
