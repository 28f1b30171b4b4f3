using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Tests the best fit against the best point of every profile entry. A draw takes half of the two fits' pooled squared residuals.
/// Its difference in means is below the real one exactly when that half adds up to less than the rival's own squares. A tile covers
/// some entries and some draws.
/// </summary>
internal sealed class PermutationPhase(BootstrapOptions options) : IPhase
{
    private const int MostEntries = 2_048;

    /// <summary>Draws times observations in a tile.</summary>
    private const int MostPicks = 1 << 18;

    public string Name => "permutation";

    public static double Percentile(int score, BootstrapOptions options) => 50.0 * score / options.Permutations;

    public long Tiles(RegionPlan region) => EntriesOf(region).Pieces * DrawsOf(region).Pieces;

    public double Cycles(RegionPlan region) => (8 + region.Grid.Entries / 20.0) * options.Permutations * region.Scale.Observations;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var entries = EntriesOf(region);
        var draws = DrawsOf(region).Pieces;
        var first = (int)entries[tiles.First / draws].First;
        var end = (int)entries[(tiles.End - 1) / draws].End;
        return new BootstrapBrief { Profiles = tallies[region.Index].Profiles?.BestAnd(first, end) };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var profiles = new Minima(region.Grid.Entries);
        profiles.Add(BootstrapBrief.Parser.Read(brief.Memory).Profiles);
        return profiles.Has(0) ? new Work(options, region, new(region, pool), profiles, EntriesOf(region), DrawsOf(region)) : null;
    }

    private static Cut EntriesOf(RegionPlan region) => Cut.Evenly(region.Grid.Entries, MostEntries, MostEntries);

    private Cut DrawsOf(RegionPlan region) => Cut.Evenly(options.Permutations, (double)MostPicks / region.Scale.Observations);

    private sealed class Work(BootstrapOptions options, RegionPlan region, Residuals residuals, Minima profiles, Cut entries, Cut draws)
        : IDivisibleWork
    {
        /// <summary>Rivals that go through the draws together, with their squares in the nearest cache.</summary>
        private const int Vectors = 4;

        /// <summary>Sums of the same squares in another order may differ by this share, and are still a tie.</summary>
        private const double Rounding = 1e-12;

        private readonly int counts = region.Scale.Observations;
        private readonly Split split = new(options, region, [.. residuals.OfPoint(profiles.PointOf(0)).Select(r => r * r)]);
        private readonly PinnedBuffer<Eight> squares = new(Vectors * region.Scale.Observations);
        private readonly int[] picks = new int[draws.Size * region.Scale.Observations + 1];
        private readonly (double Sum, int Rivals)[] drawn = new (double, int)[draws.Size];
        private readonly List<int> scores = [];
        private int firstScored;

        public bool HasLongTiles => entries.Size > residuals.RunsInPart;

        public void Begin(ByteString brief)
        {
            profiles.Add(BootstrapBrief.Parser.Read(brief.Memory).Profiles);
            scores.Clear();
        }

        /// <summary>A place is the next rival's entry.</summary>
        public IEnumerable<long> RunFrom(long tile, long place)
        {
            var rivals = entries[tile / draws.Pieces];
            var numbers = draws[tile % draws.Pieces];
            firstScored = scores.Count == 0 ? (int)rivals.First : firstScored;
            scores.AddRange(new int[rivals.End - firstScored - scores.Count]);
            var used = 0;
            for (var draw = 0; draw < numbers.Count; draw++)
            {
                drawn[draw] = split.Draw(numbers.First + draw, picks.AsSpan(used));
                used += drawn[draw].Rivals;
            }

            var left = Enumerable.Range((int)rivals.First, rivals.Count).Where(entry => entry >= place && profiles.Has(entry));
            foreach (var (index, chunk) in left.Chunk(residuals.Capacity).Index())
            {
                if (index > 0)
                {
                    yield return chunk[0];
                }

                residuals.Run(Array.ConvertAll(chunk, profiles.PointOf));
                for (var first = 0; first < chunk.Length; first += Vectors * Wide.Count)
                {
                    Score(first, chunk.AsSpan(first, Math.Min(Vectors * Wide.Count, chunk.Length - first)), numbers.Count);
                }
            }
        }

        public IMessage Collect() => new BootstrapMessage { FirstPermuted = firstScored, PermutationScores = { scores } };

        /// <summary>2 for a draw below the real difference, and 1 for a tie.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Eight ScoreOf(Eight sum, Eight total) =>
            (Vector512.LessThan(sum, total * (1 - Rounding)) & Eight.One)
                + (Vector512.LessThanOrEqual(sum, total * (1 + Rounding)) & Eight.One);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private unsafe void Score(int first, ReadOnlySpan<int> rivals, int drawCount)
        {
            Span<Eight> totals = [Eight.Zero, Eight.Zero, Eight.Zero, Eight.Zero];
            Span<Eight> points = [Eight.Zero, Eight.Zero, Eight.Zero, Eight.Zero];
            for (var i = 0; i < counts; i++)
            {
                var row = MemoryMarshal.Cast<double, Eight>(residuals.Of(i)[first..]);
                for (var vector = 0; vector < Vectors; vector++)
                {
                    var square = vector < row.Length ? row[vector] * row[vector] : Eight.Zero;
                    squares.Start[i * Vectors + vector] = square;
                    totals[vector] += square;
                }
            }

            var start = squares.Start;
            var used = 0;
            for (var draw = 0; draw < drawCount; draw++)
            {
                var a = Vector512.Create(drawn[draw].Sum);
                var b = a;
                var c = a;
                var d = a;
                foreach (var pick in picks.AsSpan(used, drawn[draw].Rivals))
                {
                    var square = start + pick * Vectors;
                    a += square[0];
                    b += square[1];
                    c += square[2];
                    d += square[3];
                }

                used += drawn[draw].Rivals;
                points[0] += ScoreOf(a, totals[0]);
                points[1] += ScoreOf(b, totals[1]);
                points[2] += ScoreOf(c, totals[2]);
                points[3] += ScoreOf(d, totals[3]);
            }

            for (var rival = 0; rival < rivals.Length; rival++)
            {
                scores[rivals[rival] - firstScored] += (int)MemoryMarshal.Cast<Eight, double>(points)[rival];
            }
        }
    }
}
