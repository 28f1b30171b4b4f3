using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Web.Results;

namespace SweepCluster.Web.Tests.Sharing;

public sealed class WatchedWorkTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task Work_on_a_sweep_is_stopped_by_its_cancellation_and_later_by_its_deletion()
    {
        var token = TestContext.Current.CancellationToken;
        var service = web.Node.Service;
        var endless = Sweep.Create(Stiff.Jobs(Stiff.Endless)[0]);
        Task<bool> IsStoppedAsync(SweepStatus sweep) =>
            WatchedWork.RunAsync(service, sweep, stop => stop.WaitHandle.WaitOne(TimeSpan.FromMinutes(2)));

        var isStopped = IsStoppedAsync(await service.SubmitAsync(endless.JobBytes, endless.Options, token));
        var cancelled = await service.CancelAsync(endless.Id, token);
        Assert.True(await isStopped);

        isStopped = IsStoppedAsync(cancelled);
        await service.DeleteAsync(endless.Id, token);
        Assert.True(await isStopped);
    }
}
