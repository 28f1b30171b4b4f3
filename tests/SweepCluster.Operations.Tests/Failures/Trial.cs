using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Failures;

/// <summary>A new cluster on PostgreSQL, and one <c>sweep run --cluster</c> that must outlast whatever a test does to it.</summary>
internal sealed class Trial(FailureFixture fixture) : IDisposable
{
    /// <summary>With no vectors and no pruning the sweep takes some seconds, which leaves room for a fault in the middle.</summary>
    public static readonly string[] Slowly = ["--simd", "scalar"];

    private readonly TempFolder folder = new();
    private SweepProcess? run;
    private ApiClient? api;

    public ProcessCluster Cluster { get; } = new(fixture.Postgres.CreateDatabase());

    public ApiClient Api => api ??= new(new(Cluster.Urls) { Patience = TimeSpan.FromMinutes(3) });

    public string Spec { get; set; } = fixture.Spec;

    public string Id { get; private set; } = "";

    public SweepProcess Client => run!;

    /// <summary>Starts the nodes and the run, and returns when every worker is computing and some tiles are stored.</summary>
    /// <param name="workers">Nodes that are only workers. With none, the coordinators compute.</param>
    public async Task<SweepStatus> StartAsync(int coordinators, int workers = 0)
    {
        RequireLongTests();
        await fixture.LocalAsync(Spec);
        Cluster.StartCoordinators(coordinators, workers == 0 ? Slowly : ["--role", "coordinator"]);
        for (var i = 0; i < workers; i++)
        {
            Cluster.StartWorker(Slowly);
        }

        await Cluster.UntilReadyAsync();
        run = SweepProcess.Start("run", Spec, "--cluster", Cluster.Urls, "--no-prune", "--out", folder.Root);
        await Task.WhenAll((workers == 0 ? Cluster.Coordinators : Cluster.Workers).Select(node => node.UntilComputingAsync()));
        Id = Assert.Single(await Api.ListAsync(Token)).Id;
        var status = await UntilAsync("storing tiles", status => status.TilesDone > 0);
        Assert.InRange(status.ShareDone, 0, 0.7);
        return status;
    }

    public async Task<SweepStatus> UntilAsync(string what, Func<SweepStatus, bool> condition)
    {
        SweepStatus? status = null;
        await run!.WaitUntilAsync(what, async () => condition(status = await Api.StatusAsync(Id, Token)));
        return status!;
    }

    /// <summary>The node that runs the sweep's coordinator.</summary>
    public async Task<NodeProcess> CoordinatorAsync()
    {
        var host = Assert.Single(await Api.NodesAsync(Token), node => node.Coordinates.Contains(Id));
        return Cluster.Coordinators.Single(node => node.Address == host.Address);
    }

    /// <summary>Waits for the run, and asserts that it wrote a local run's bytes.</summary>
    public async Task<SweepStatus> FinishAsync()
    {
        (await run!.WaitForExitAsync()).Expect(0);
        AssertSameOutput(await fixture.LocalAsync(Spec), folder.Root);
        Assert.DoesNotContain(
            PostgresServer.Password, $"{Cluster}{run}{File.ReadAllText(folder.Path("run.json"))}", StringComparison.Ordinal);
        return await Api.StatusAsync(Id, Token);
    }

    public void Dispose()
    {
        TestContext.Current.TestOutputHelper?.WriteLine($"{Cluster}--- client\n{run?.Error}");
        api?.Dispose();
        run?.Dispose();
        Cluster.Dispose();
        folder.Dispose();
    }
}
