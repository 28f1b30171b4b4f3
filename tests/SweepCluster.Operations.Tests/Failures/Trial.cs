using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Failures;

/// <summary>A new cluster on PostgreSQL, and one <c>sweep run --cluster</c> that must outlast whatever a test does to it.</summary>
internal sealed class Trial(FailureFixture fixture) : IDisposable
{
    private readonly TempFolder folder = new();
    private SweepProcess? run;
    private ApiClient? api;
    private ProcessCluster? cluster;

    /// <summary>It keeps the sweep from ending until a test opens it, or waits for the end.</summary>
    public Gate Gate { get; } = new();

    public ProcessCluster Cluster => cluster ??= new(fixture.Postgres.CreateDatabase(), new() { Environment = Gate.Environment });

    public ApiClient Api => api ??= new(new(Cluster.Urls) { Patience = TimeSpan.FromMinutes(3) });

    public string Spec { get; set; } = fixture.Spec;

    public string Id { get; private set; } = "";

    public SweepProcess Client => run!;

    /// <summary>Starts the nodes and the run, and returns when every worker is computing and some tiles are stored.</summary>
    /// <param name="workers">Nodes that are only workers. With none, the coordinators compute.</param>
    /// <param name="tiles">How many tiles of the phase each worker may compute before the gate holds it.</param>
    public async Task<SweepStatus> StartAsync(int coordinators, int workers = 0, string phase = "search", int tiles = 50)
    {
        RequireLongTests();
        await fixture.LocalAsync(Spec);
        Gate.ShutAfter(phase, 1);
        Cluster.StartCoordinators(coordinators, workers == 0 ? [] : ["--role", "coordinator"]);
        for (var i = 0; i < workers; i++)
        {
            Cluster.StartWorker();
        }

        await Cluster.UntilReadyAsync();
        run = SweepProcess.Start("run", Spec, "--cluster", Cluster.Urls, "--out", folder.Root);
        await Task.WhenAll((workers == 0 ? Cluster.Coordinators : Cluster.Workers).Select(node => node.UntilComputingAsync()));
        Id = Assert.Single(await Api.ListAsync(Token)).Id;
        var status = await UntilAsync("storing tiles", status => status.Phases.Any(each => each.Name == phase && each.TilesDone > 0));

        // The fault that follows meets leases and writes that are under way.
        Gate.ShutAfter(phase, tiles);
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

    /// <summary>Opens the gate, waits for the run, and asserts that it wrote a local run's bytes.</summary>
    public async Task<SweepStatus> FinishAsync()
    {
        Gate.Open();
        (await run!.WaitForExitAsync()).Expect(0);
        AssertSameOutput(await fixture.LocalAsync(Spec), folder.Root);
        Assert.DoesNotContain(
            PostgresServer.Password, $"{Cluster}{run}{File.ReadAllText(folder.Path("run.json"))}", StringComparison.Ordinal);
        return await Api.StatusAsync(Id, Token);
    }

    public void Dispose()
    {
        TestContext.Current.TestOutputHelper?.WriteLine($"{cluster}--- client\n{run?.Error}");
        api?.Dispose();
        run?.Dispose();
        cluster?.Dispose();
        Gate.Dispose();
        folder.Dispose();
    }
}
