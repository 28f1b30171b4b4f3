namespace SweepCluster.Cluster.Service;

public static class ClusterLimits
{
    /// <summary>Sweeps that are running or paused.</summary>
    public const int LiveSweeps = 64;

    /// <summary>Compute threads of one node.</summary>
    public const int Threads = 1_024;

    /// <summary>The longest that <see cref="ISweepService.WaitAsync"/> holds back its answer.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(30);
}
