using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Progress;

/// <summary>Shows on standard error how a running sweep is getting on.</summary>
internal interface IProgressView
{
    void Show(SweepStatus status);

    /// <summary>Leaves the terminal ready for an ordinary line.</summary>
    void Clear();
}
