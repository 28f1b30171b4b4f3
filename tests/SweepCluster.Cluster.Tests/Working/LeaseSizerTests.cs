using SweepCluster.Cluster.Coordinating;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Working;

public sealed class LeaseSizerTests
{
    [Theory]
    [InlineData(16, 0, 1, 16)]
    [InlineData(16, 0, 2, 8)]
    [InlineData(16, 0, 32, 1)]
    [InlineData(40, 0, 2, 10)]
    [InlineData(16, 8, 2, 4)]
    public void A_first_lease_is_one_batch_of_a_size_that_gives_all_threads_equal_work(long tiles, long done, int threads, long expected) =>
        Assert.Equal(expected, new LeaseSizer().TilesIn(seconds: 0.2, new Phase("posterior", tiles, 1) { BatchSize = 16 }, done, threads));

    [Fact]
    public void A_measured_lease_is_whole_batches()
    {
        var sizer = new LeaseSizer();
        sizer.NoteResult(tiles: 100, seconds: 0.4, partialBytes: 0);

        Assert.Equal(48, sizer.TilesIn(seconds: 0.2, new Phase("estimate", 1_600, 1) { BatchSize = 16 }, tilesDone: 0, threads: 2));
    }

    [Fact]
    public void The_time_of_a_long_tile_counts_whole_however_often_it_has_paused()
    {
        var sizer = new LeaseSizer();
        for (var pause = 0; pause < 49; pause++)
        {
            sizer.NoteResult(tiles: 0, seconds: 2, partialBytes: 100);
        }

        sizer.NoteResult(tiles: 1, seconds: 2, partialBytes: 100);

        Assert.InRange(sizer.SecondsOf(tiles: 1), 70, 100);
    }
}
