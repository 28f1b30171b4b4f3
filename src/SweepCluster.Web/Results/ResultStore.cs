using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Files;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Results;

/// <summary>A finished sweep's page, and the files that <c>sweep results</c> would write but for <c>run.json</c>.</summary>
internal sealed record FinishedResult(FinishedPage Page, IReadOnlyList<OutputFile> Files);

/// <summary>
/// Works out results from what the cluster stores, and keeps the last few in memory. No output file is stored anywhere, so any
/// coordinator node can serve any sweep, and a deleted one leaves nothing behind.
/// </summary>
internal sealed class ResultStore(ISweepService service, int threads)
{
    private readonly SharedCache<(string, DateTimeOffset?), FinishedResult> results = new(capacity: 4, TimeSpan.FromMinutes(5));

    /// <summary>One result is worked out at a time, since each takes all the node's threads and may take much memory.</summary>
    private readonly Lock concluding = new();

    /// <summary>A sweep that is computed again after an upgrade keeps its id, and may have another result.</summary>
    public static (string, DateTimeOffset?) KeyOf(SweepStatus sweep) => (sweep.Id, sweep.Finished);

    /// <param name="sweep">A status that has just been read, which shows that the sweep has not been deleted.</param>
    /// <exception cref="SweepServiceException">The sweep has not finished, or what is stored of it cannot be read.</exception>
    public Task<FinishedResult> GetAsync(SweepStatus sweep, CancellationToken cancellation) =>
        sweep.State == SweepState.Finished
            ? results.GetAsync(KeyOf(sweep), () => LoadAsync(sweep)).WaitAsync(cancellation)
            : throw new SweepServiceException(
                SweepError.Conflict, $"Sweep {sweep.Id} has no files, since its state is {sweep.State.ToString().ToLowerInvariant()}.");

    /// <summary>Keeps a result that has been worked out for a while longer.</summary>
    public void Keep(SweepStatus sweep) => results.Renew(KeyOf(sweep));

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
