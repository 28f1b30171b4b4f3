using SweepCluster.Cli.Progress;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Tests.Terminal;

public sealed class ProgressBarTests
{
    private static readonly SweepStatus HalfWay = new()
    {
        Id = "",
        State = SweepState.Running,
        Phase = "search",
        ShareDone = 0.5,
        Points = 2_200_000_000,
        PointsPerSecond = 1.25e9,
        SecondsLeft = 1.8,
    };

    [Fact]
    public void The_bar_gives_the_phase_the_time_left_and_the_rate() => Assert.Matches(
        "^\rsearch +(━+)─+ +50 %  2 s left  1.25 billion points/s",
        FakeScreen.Capture(80, screen => new ProgressBar(screen).Show(HalfWay)));

    [Fact]
    public void The_bar_never_wraps_however_narrow_the_terminal() => Assert.All(Enumerable.Range(12, 130), width =>
    {
        var line = FakeScreen.Capture(width, screen => new ProgressBar(screen).Show(HalfWay))[1..];

        Assert.Contains("50 %", line, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', line);
        Assert.InRange(line.Length, 1, width - 3);
    });

    [Fact]
    public void A_shorter_line_covers_the_longer_one_before_it()
    {
        var frames = FakeScreen.Capture(120, screen =>
        {
            var bar = new ProgressBar(screen);
            bar.Show(HalfWay);
            bar.Show(HalfWay with { State = SweepState.Paused });
        }).Split('\r');

        Assert.StartsWith("paused", frames[2], StringComparison.Ordinal);
        Assert.DoesNotContain("left", frames[2], StringComparison.Ordinal);
        Assert.Equal(frames[1].Length, frames[2].Length);
    }
}
