namespace SweepCluster.Cluster.Service;

public static class ClusterLimits
{
    /// <summary>Sweeps that are running or paused.</summary>
    public const int LiveSweeps = 64;

    /// <summary>Compute threads of one node.</summary>
    public const int Threads = 1_024;

    /// <summary>The highest priority of a sweep. The lowest is its negative.</summary>
    public const int Priority = 10;

    /// <summary>Characters in a sweep's name, and in its owner.</summary>
    public const int NameLength = 100;

    /// <summary>The longest that <see cref="ISweepService.WaitAsync"/> holds back its answer.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(30);
}
