using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Operations.Tests.Support;

/// <summary>A live node on SQLite with its API. It has no worker, so a sweep stays as a test leaves it.</summary>
public sealed class NodeInProcess : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private ApiServer? _server;
    private int _jobs;

    public NodeInProcess() => Node = new(new() { Roles = NodeRoles.Coordinator, Database = Database.Sqlite(_folder.Path("sweeps.db")) });

    public SweepNode Node { get; }

    public string Url => _server!.Url;

    /// <summary>A small job that no other test has.</summary>
    public ReadOnlyMemory<byte> NewJob() =>
        Engine.Sweeps.Sweep.Create(Samples.Job() with
        {
            Skipped = [new SkippedRegion($"Region {-++_jobs}", "It has no counts.")],
        }).JobBytes;

    public Task<SweepStatus> SubmitAsync() => Node.Service.SubmitAsync(NewJob(), new(), Token);

    public async ValueTask InitializeAsync()
    {
        _server = await ApiServer.StartAsync(Node, new(Port: 0));
        await Node.StartAsync();
        await Node.Service.ListAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        await _server!.DisposeAsync();
        _folder.Dispose();
    }
}
