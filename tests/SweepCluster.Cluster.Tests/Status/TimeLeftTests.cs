using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Status;

/// <summary>Tiles are merged at the times that a test chooses, in a sweep of two phases with equal weights.</summary>
public sealed class TimeLeftTests
{
    private const long Tiles = 100_000;
    private const double Step = 0.25;

    [Fact]
    public void At_a_steady_rate_the_time_left_is_right_from_the_first_second()
    {
        var told = Run(time => time / 100, time => time / 100);

        Assert.All(told.Where(one => one.Time >= 1 && one.Time is < 100 or > 101), one => Assert.Equal(one.Truth, one.Left ?? -9, 1.0));
    }

    [Theory]
    [InlineData(4, 180)]
    [InlineData(180, 4)]
    public void A_phase_that_belies_its_weight_is_judged_by_its_own_rate_within_a_second(double first, double second)
    {
        var told = Run(time => time / first, time => time / second);

        Assert.All(told.Where(one => one.Time >= first + 1), one => Assert.Equal(one.Truth, one.Left ?? -9, 1.0));
    }

    [Fact]
    public void A_phase_that_keeps_slowing_down_does_not_keep_saying_that_it_is_nearly_over()
    {
        // A constant share of what remains is done in each second, so the recent rate always promises about the same.
        var told = Run(time => time / 10, time => time < 45 ? 1 - Math.Exp(-time / 4) : 1);

        Assert.DoesNotContain(told, one => one.Time is > 25 and < 50 && one.Left < one.Truth / 2);
    }

    [Fact]
    public void After_a_slower_region_begins_the_figure_comes_back_and_is_right()
    {
        var told = Run(time => time / 10, time => time < 5 ? time / 10 : 0.5 + ((time - 5) / 600));

        Assert.All(told.Where(one => one.Time > 30), one => Assert.Equal(one.Truth, one.Left ?? -9, 1.0));
    }

    [Fact]
    public void A_first_phase_of_next_to_no_weight_gives_no_figure()
    {
        var left = new TimeLeft(started: 0, shareAtStart: 0);

        left.Note(shareDone: 1e-5, shareAtPhaseEnd: 2e-5, now: 1);

        Assert.Null(left.Seconds(1));
    }

    /// <param name="phases">Each gives the share of its tiles that are done, by the time since it began.</param>
    private static List<(double Time, double? Left, double Truth)> Run(params Func<double, double>[] phases)
    {
        var toy = new ToySweep(Tiles, Tiles);
        var runner = toy.CreateRunner(Simd.Widest);
        var state = new StoredState(ToySource.Create());
        state.Apply(new() { Submitted = new() { Job = toy.Write().ToWire(), Tuning = new(), Fingerprint = ToySource.Fingerprint } });
        var progress = new Progress("toy", state);
        progress.Restart(0);

        var told = new List<(double Time, double? Left)>();
        var now = 0.0;
        foreach (var (phase, shareAt) in phases.Index())
        {
            for (var began = now; state.Phase == phase;)
            {
                now += Step;
                var range = new TileRange(phase, state.Done.Count, (long)(Tiles * Math.Min(1, shareAt(now - began) + 1e-9)));
                if (range.Count > 0)
                {
                    var partial = runner.Run(range, state.Tally.Brief(range), () => false).Partial;
                    state.Apply(new() { Merged = new() { Tiles = range.ToWire(), Partial = partial.ToWire() } });
                    progress.Add(range, 0, now);
                }

                told.Add((now, progress.Summarise(withLeaders: false, now).ToStatus().SecondsLeft));
            }
        }

        return told.ConvertAll(one => (one.Time, one.Left, now - one.Time));
    }
}
