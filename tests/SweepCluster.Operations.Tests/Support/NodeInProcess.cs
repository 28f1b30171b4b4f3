using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Operations.Tests.Support;

/// <summary>A live node on SQLite with its API. It has no worker, so a sweep stays as a test leaves it.</summary>
public sealed class NodeInProcess : IAsyncLifetime
{
    private readonly TempFolder folder = new();
    private ApiServer? server;
    private int jobs;

    public NodeInProcess() => Node = new(new() { Roles = NodeRoles.Coordinator, Database = Database.Sqlite(folder.Path("sweeps.db")) });

    public SweepNode Node { get; }

    public string Url => server!.Url;

    /// <summary>A small job that no other test has.</summary>
    public ReadOnlyMemory<byte> NewJob() =>
        Engine.Sweeps.Sweep.Create(Samples.Job() with
        {
            Skipped = [new SkippedRegion($"Region {-++jobs}", "It has no counts.")],
        }).JobBytes;

    public Task<SweepStatus> SubmitAsync() => Node.Service.SubmitAsync(NewJob(), new(), Token);

    public async ValueTask InitializeAsync()
    {
        server = await ApiServer.StartAsync(Node, new(Port: 0));
        await Node.StartAsync();
        await Node.Service.ListAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        await server!.DisposeAsync();
        folder.Dispose();
    }
}
