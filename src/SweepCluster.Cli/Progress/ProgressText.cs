using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Progress;

/// <summary>The phrases that describe a sweep's progress.</summary>
internal static class ProgressText
{
    public static string Stage(SweepStatus status) => status.State == SweepState.Paused ? "paused" : status.Phase;

    /// <summary>The time left, the rate and the count of points, as far as they are known. The most useful comes first.</summary>
    public static IEnumerable<string> Details(SweepStatus status)
    {
        var unit = status.Phase is "simulate" or "sensitivity" ? "runs" : "points";
        if (status is { State: SweepState.Running, SecondsLeft: { } left })
        {
            yield return $"{Numbers.Duration(Math.Ceiling(left)).Replace(".0 ", " ", StringComparison.Ordinal)} left";
        }

        // Later phases revisit points or leave the grid, so the count of new points says nothing of them.
        if (status.Phase is not ("search" or "simulate" or "sensitivity"))
        {
            yield break;
        }

        if (status is { State: SweepState.Running, PointsPerSecond: >= 1 })
        {
            yield return $"{Numbers.Large(status.PointsPerSecond)} {unit}/s";
        }

        if (status.Points > 1)
        {
            yield return $"{Numbers.Large(status.Points)} {unit}";
        }
    }
}
