using SweepCluster.Cluster.Service;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Results;

/// <summary>
/// Work that runs a sweep's model outside its tiles, as a preview and a conclusion do. It asks after the sweep as it goes, since a pause,
/// a cancellation or a deletion may have come to another node.
/// </summary>
internal static class WatchedWork
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.5);

    /// <exception cref="OperationCanceledException">The sweep has since stopped running, or been deleted.</exception>
    public static async Task<T> RunAsync<T>(ISweepService service, SweepStatus sweep, Func<CancellationToken, T> work)
    {
        using var unwanted = new CancellationTokenSource();
        var working = OwnThread.RunAsync(() => work(unwanted.Token));
        while (await Task.WhenAny(working, Task.Delay(Interval)) != working)
        {
            var asking = IsWantedAsync(service, sweep);
            if (await Task.WhenAny(working, asking) == asking && !await asking)
            {
                await unwanted.CancelAsync();
                break;
            }
        }

        return await working;
    }

    private static async Task<bool> IsWantedAsync(ISweepService service, SweepStatus sweep)
    {
        try
        {
            var state = (await service.StatusAsync(sweep.Id)).State;
            return state == sweep.State || state == SweepState.Running;
        }
        catch (SweepServiceException error)
        {
            return error.Error != SweepError.NotFound;
        }
    }
}
