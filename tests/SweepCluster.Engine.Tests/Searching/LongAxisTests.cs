using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

public sealed class LongAxisTests
{
    private const int Values = 20_001;

    private static readonly Job LongAxis = Samples.Job(regions: 1) with
    {
        Grid = [Samples.Axis("r0", 2, 3, Values), Samples.Axis("drop", 0.2, 0.4, 3)],
        Bootstrap = new() { Replicates = 20, Permutations = 10 },
    };

    [Fact]
    public void Briefs_are_far_smaller_than_the_profiles_and_give_the_answer_of_a_search_without_bounds()
    {
        var sweep = Sweep.Create(LongAxis, new() { TilePoints = 500 });
        var tally = sweep.Begin();
        foreach (var (phase, tiles) in sweep.Phases.Select(each => each.Tiles).Index())
        {
            // A new runner for each tile knows nothing but its brief.
            for (var tile = 0L; tile < tiles; tile++)
            {
                var range = new TileRange(phase, tile, tile + 1);
                var brief = tally.Brief(range);
                Assert.InRange(brief.Length, 0, 2 * Values);
                tally.Merge(range, sweep.CreateRunner(Simd.Widest).Run(range, brief, () => false).Partial);
            }
        }

        Assert.Equal(Serial.Tally(Sweep.Create(LongAxis, new() { Prune = false })).Save(), tally.Save());
    }

    [Fact]
    public void Saving_a_tally_allocates_a_few_times_its_size()
    {
        var tally = Serial.Tally(Sweep.Create(LongAxis with { Bootstrap = null }));
        var size = tally.Save().Length;

        var before = GC.GetAllocatedBytesForCurrentThread();
        tally.Save();

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, size, 4 * size);
    }

    [Theory]
    [InlineData("search")]
    [InlineData("bootstrap")]
    [InlineData("posterior")]
    [InlineData("simulation")]
    public void The_size_that_is_foreseen_covers_the_finished_tally_without_much_to_spare(string kind)
    {
        var sweep = Sweep.Create(Kinds.Of(kind));

        var size = Serial.Tally(sweep).Save().Length;

        Assert.InRange(sweep.Size.Tally, size, (2 * size) + 4_000);
    }

    [Fact]
    public void Points_beyond_32_bits_are_kept_whole_and_in_order()
    {
        var minima = new Minima(2);

        minima.Offer(0, 1, 7);
        minima.Offer(1, 1, (5L << 32) + 1);
        minima.Offer(1, 1, (4L << 32) + 9);
        minima.Offer(0, 1, 1L << 32);
        Assert.Equal([7, (4L << 32) + 9], minima.All().Points);

        minima.Offer(1, 0.5, 3);
        Assert.Equal([7, 3], minima.All().Points);
    }

    [Fact]
    public void An_offer_that_equals_a_ceiling_is_reported_since_its_point_may_come_first()
    {
        var minima = new Minima(2);
        minima.Cap(0, 2, 1);

        minima.Offer(0, 1, 5);
        minima.Offer(1, 1.5, 6);

        Assert.Equal([5], minima.TakeChanges().Points);
    }
}
