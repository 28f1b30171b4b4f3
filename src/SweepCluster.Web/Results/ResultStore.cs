using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Files;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Results;

/// <summary>A finished sweep's answer for the dashboard, and the files that <c>sweep results</c> would write but for <c>run.json</c>.</summary>
internal sealed record FinishedResult(FinishedPage Page, IReadOnlyList<OutputFile> Files);

/// <summary>
/// Works out results from what the cluster stores, and keeps the last few in memory. No output file is stored anywhere, so any
/// coordinator node can serve any sweep, and a deleted one leaves nothing behind.
/// </summary>
internal sealed class ResultStore(ISweepService service, int threads)
{
    private readonly SharedCache<string, FinishedResult> results = new(capacity: 4, TimeSpan.FromMinutes(5));

    /// <summary>One result is worked out at a time, since each takes all the node's threads and may take much memory.</summary>
    private readonly Lock concluding = new();

    /// <param name="sweep">A status that has just been read, which shows that the sweep has not been deleted.</param>
    /// <exception cref="SweepServiceException">The sweep has not finished, or what is stored of it cannot be read.</exception>
    public Task<FinishedResult> GetAsync(SweepStatus sweep, CancellationToken cancellation) =>
        sweep.State == SweepState.Finished
            ? results.GetAsync(sweep.Id, () => LoadAsync(sweep)).WaitAsync(cancellation)
            : throw new SweepServiceException(
                SweepError.Conflict, $"Sweep {sweep.Id} has no files, since its state is {sweep.State.ToString().ToLowerInvariant()}.");

    private async Task<FinishedResult> LoadAsync(SweepStatus sweep)
    {
        var id = sweep.Id;
        var job = await service.JobAsync(id);
        var tally = await service.TallyAsync(id);
        try
        {
            return await WatchedWork.RunAsync(service, sweep, deletion => Conclude(job, tally, deletion));
        }
        catch (OperationCanceledException)
        {
            throw new SweepServiceException(SweepError.NotFound, $"Sweep {id} was deleted while its results were being worked out.");
        }
        catch (Exception error) when (error is JobException or InvalidDataException)
        {
            throw new SweepServiceException(SweepError.Storage, $"The results of sweep {id} cannot be read. {error.Message}", error);
        }
    }

    private FinishedResult Conclude(byte[] job, byte[] tally, CancellationToken cancellation)
    {
        lock (concluding)
        {
            var report = Sweep.Decode(job).Finish(tally, threads, cancellation).ToReport() with { Threads = threads };
            var gallery = report.DrawFigures();
            return new(new(report, gallery), ResultFiles.Files(report, gallery));
        }
    }
}
