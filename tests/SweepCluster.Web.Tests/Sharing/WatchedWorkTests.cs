using SweepCluster.Engine.Sweeps;
using SweepCluster.Web.Results;
using SweepCluster.Web.Tests.Support;

namespace SweepCluster.Web.Tests.Sharing;

public sealed class WatchedWorkTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task Work_on_a_sweep_is_stopped_by_its_cancellation_and_later_by_its_deletion()
    {
        var token = TestContext.Current.CancellationToken;
        var service = web.Node.Service;
        var endless = Sweep.Create(Stiff.Jobs(Stiff.Endless)[0]);
        Task RunEndlessly(Cluster.Service.SweepStatus sweep) =>
            WatchedWork.RunAsync(service, sweep, stop => Interrupt.Run(endless.Run, stop)).WaitAsync(TimeSpan.FromMinutes(2), token);

        var work = RunEndlessly(await service.SubmitAsync(endless.JobBytes, endless.Options, token));
        var cancelled = await service.CancelAsync(endless.Id, token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);

        work = RunEndlessly(cancelled);
        await service.DeleteAsync(endless.Id, token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);
    }
}
