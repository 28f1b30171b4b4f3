using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Service;

/// <summary>What can be asked of a cluster, whether it runs in this process or behind an HTTP API.</summary>
/// <remarks>
/// Every call may be repeated safely, and fails with a <see cref="SweepServiceException"/>. Wherever an id is taken, a prefix
/// that only one sweep has will do.
/// </remarks>
public interface ISweepService
{
    /// <summary>
    /// Starts a job, or attaches to it if it is known. A cancelled or failed sweep goes on from its finished tiles, and a paused
    /// one stays paused.
    /// </summary>
    /// <param name="job">As <see cref="Sweep.JobBytes"/>. The node checks it again.</param>
    Task<SweepStatus> SubmitAsync(ReadOnlyMemory<byte> job, SweepOptions options, CancellationToken cancellation = default);

    /// <summary>The same, with a name, an owner and a priority. A service that keeps none of them need not implement this.</summary>
    Task<SweepStatus> SubmitAsync(Submission submission, CancellationToken cancellation = default) =>
        SubmitAsync(submission.Job, submission.Options, cancellation);

    Task<SweepStatus> StatusAsync(string id, CancellationToken cancellation = default);

    /// <summary>The status as soon as the sweep has ended, or else after <paramref name="patience"/> (at most 30 s).</summary>
    Task<SweepStatus> WaitAsync(string id, TimeSpan patience, CancellationToken cancellation = default);

    /// <summary>Every sweep, oldest first, without leaders, phases and inputs.</summary>
    Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellation = default);

    Task<SweepStatus> PauseAsync(string id, CancellationToken cancellation = default);

    Task<SweepStatus> ResumeAsync(string id, CancellationToken cancellation = default);

    Task<SweepStatus> CancelAsync(string id, CancellationToken cancellation = default);

    /// <summary>Removes a sweep that has ended, with all that it stored, and gives its last status. A repeat finds no sweep.</summary>
    Task<SweepStatus> DeleteAsync(string id, CancellationToken cancellation = default) =>
        throw new SweepServiceException(SweepError.Invalid, "This service cannot delete sweeps.");

    /// <summary>The job as it was submitted, for <see cref="Sweep.Decode"/>.</summary>
    Task<byte[]> JobAsync(string id, CancellationToken cancellation = default);

    /// <summary>The tally of a finished sweep, for <see cref="Sweep.Finish(ReadOnlyMemory{byte})"/>.</summary>
    Task<byte[]> TallyAsync(string id, CancellationToken cancellation = default);

    Task<IReadOnlyList<NodeStatus>> NodesAsync(CancellationToken cancellation = default);
}
