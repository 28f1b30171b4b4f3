using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Resampling;

/// <summary>
/// Tests the best fit against the best point of every profile entry. A split's difference in means is below the real one just when
/// its drawn half adds up to less than the rival's own squares. A tile is some entries by some draws.
/// </summary>
internal sealed class Permutation(Plan plan, BootstrapOptions options) : IProcedure
{
    private const int MostEntries = 2_048;

    /// <summary>Draws times observations in a tile.</summary>
    private const int MostPicks = 1 << 18;

    public string Name => "permutation";

    public static double Percentile(int score, BootstrapOptions options) => 50.0 * score / options.Permutations;

    public long Tiles(Setup setup) => EntriesOf(setup).Pieces * DrawsOf(setup).Pieces;

    public double Cycles(Setup setup) => (8 + setup.Grid.Entries / 20.0) * options.Permutations * setup.Feed.Observations.Count;

    public IWork? Open(Setup setup, Gathered brief, Workbench bench) => GridWork.ProfilesIn(brief, setup) is { } profiles
        ? new Work(options, setup, new(plan, setup, bench), profiles, EntriesOf(setup), DrawsOf(setup))
        : null;

    private static Cut EntriesOf(Setup setup) => Cut.Evenly(setup.Grid.Entries, MostEntries, MostEntries);

    private Cut DrawsOf(Setup setup) => Cut.Evenly(options.Permutations, (double)MostPicks / setup.Feed.Observations.Count);

    private sealed class Work(BootstrapOptions options, Setup setup, Residuals residuals, Minima profiles, Cut entries, Cut draws) : IWork
    {
        /// <summary>Rivals that go through the draws together, with their squares in the nearest cache.</summary>
        private const int Vectors = 4;

        /// <summary>Sums of the same squares in another order may differ by this share, and are still a tie.</summary>
        private const double Rounding = 1e-12;

        private readonly int counts = setup.Feed.Observations.Count;
        private readonly Split split = new(options, setup, [.. residuals.OfPoint(profiles.PointOf(0)).Select(r => r * r)]);
        private readonly PinnedBuffer<Eight> squares = new(Vectors * setup.Feed.Observations.Count);
        private readonly int[] picks = new int[draws.Size * setup.Feed.Observations.Count + 1];
        private readonly (double Sum, int Rivals)[] drawn = new (double, int)[draws.Size];
        private readonly List<int> scores = [];
        private int firstScored;

        public void Begin(Gathered brief) => scores.Clear();

        public void Run(long tile)
        {
            var (rivals, numbers) = (entries[tile / draws.Pieces], draws[tile % draws.Pieces]);
            firstScored = scores.Count == 0 ? (int)rivals.First : firstScored;
            scores.AddRange(new int[rivals.End - firstScored - scores.Count]);
            for (int draw = 0, used = 0; draw < numbers.Count; used += drawn[draw++].Rivals)
            {
                drawn[draw] = split.Draw(numbers.First + draw, picks.AsSpan(used));
            }

            foreach (var batch in Enumerable.Range((int)rivals.First, rivals.Count).Where(profiles.Has).Chunk(residuals.Capacity))
            {
                residuals.Run(Array.ConvertAll(batch, profiles.PointOf));
                for (var first = 0; first < batch.Length; first += Vectors * Wide.Count)
                {
                    Score(first, batch.AsSpan(first, Math.Min(Vectors * Wide.Count, batch.Length - first)), numbers.Count);
                }
            }
        }

        public Gathered Collect() => new() { FirstPermuted = firstScored, PermutationScores = { scores } };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Eight Points(Eight sum, Eight total) =>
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
                    totals[vector] += squares.Start[i * Vectors + vector] = vector < row.Length ? row[vector] * row[vector] : Eight.Zero;
                }
            }

            var start = squares.Start;
            for (int draw = 0, used = 0; draw < drawCount; used += drawn[draw++].Rivals)
            {
                var a = Vector512.Create(drawn[draw].Sum);
                var (b, c, d) = (a, a, a);
                foreach (var pick in picks.AsSpan(used, drawn[draw].Rivals))
                {
                    var square = start + pick * Vectors;
                    a += square[0];
                    b += square[1];
                    c += square[2];
                    d += square[3];
                }

                points[0] += Points(a, totals[0]);
                points[1] += Points(b, totals[1]);
                points[2] += Points(c, totals[2]);
                points[3] += Points(d, totals[3]);
            }

            for (var rival = 0; rival < rivals.Length; rival++)
            {
                scores[rivals[rival] - firstScored] += (int)MemoryMarshal.Cast<Eight, double>(points)[rival];
            }
        }
    }
}
