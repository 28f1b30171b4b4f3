using System.Diagnostics;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Operations.Tests.Failures;

/// <summary>
/// Real processes of one thread, in a tile of a stiff model that would take hours. They assert no times, but write down how long each
/// step took.
/// </summary>
public sealed class LongTileTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(40);

    private static readonly Job Endless = Stiff.Jobs(Stiff.Endless)[0] with
    {
        Grid = [Samples.Axis("r0", 2, 3, 1_000)],
        Bootstrap = null,
    };

    private readonly TempFolder folder = new();
    private NodeProcess? node;
    private ApiClient? api;

    private NodeProcess Node => node!;

    private ApiClient Api => api!;

    public void Dispose()
    {
        api?.Dispose();
        node?.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_sweep_that_is_cancelled_and_deleted_frees_its_thread_for_the_next()
    {
        var id = await BeginEndlessAsync();

        await Api.CancelAsync(id, Token);
        var freeing = UntilIdleAsync();
        await Api.DeleteAsync(id, Token);

        await freeing;
        await RunSmallSweepAsync(priority: 0);
    }

    [Fact]
    public async Task A_running_tile_counts_as_load_and_a_pause_frees_its_thread()
    {
        var id = await BeginEndlessAsync();
        await Node.Process.WaitUntilAsync("showing a load", async () => (await Api.NodesAsync(Token))[0].Load > 0.5);

        await Api.PauseAsync(id, Token);

        await UntilIdleAsync();
        Assert.True(await Api.StatusAsync(id, Token) is { State: SweepState.Paused, Retries: 0 });
    }

    [Fact]
    public async Task A_sweep_of_higher_priority_does_not_wait_for_a_running_tile()
    {
        var id = await BeginEndlessAsync();

        await RunSmallSweepAsync(priority: 10);

        Assert.True(await Api.StatusAsync(id, Token) is { State: SweepState.Running, TilesDone: 0, Retries: 0 });
    }

    [Fact]
    public async Task A_worker_that_gets_SIGTERM_hands_back_its_running_tile()
    {
        var id = await BeginEndlessAsync("--role", "coordinator");
        using var worker = SweepProcess.Start("node", "--role", "worker", "--join", Node.Address, "--threads", "1");
        await UntilComputingAsync(worker, id);

        worker.Send(Signal.Terminate);

        await Timed("handing back", Node.Process.WaitUntilAsync("the lease", async () => (await Api.StatusAsync(id, Token)).Leases == 0));
        await Timed("then exiting", worker.WaitForExitAsync());
        (await worker.WaitForExitAsync()).Expect(0);

        // A lease that is not handed back runs out, and so is retried.
        Assert.Equal(0, (await Api.StatusAsync(id, Token)).Retries);
    }

    [Fact]
    public async Task Ctrl_C_ends_a_run_in_the_middle_of_a_tile()
    {
        Repository.RequireLongTests();
        using var run = SweepProcess.Start("run", WriteSpec(Stiff.Endless, runs: 1_000), "--out", folder.Path("out"), "--api-port", "0");
        await UntilLeasesAsync(run, count: 1);

        run.Send(Signal.Interrupt);

        await Timed("exiting", run.WaitForExitAsync());
        Assert.Contains("Stopped", (await run.WaitForExitAsync()).Expect(130).Error);
    }

    [Fact]
    public async Task A_run_of_one_long_tile_ends_though_it_is_killed_whenever_it_has_stored_some_progress()
    {
        Repository.RequireLongTests();

        // Each vector of runs takes a fair part of a second, and every life gets at least one further.
        const int Vectors = 20;
        var spec = WriteSpec(rate: 3e5, runs: Vectors * (int)Engine.Sweeps.Simd.Widest / 64);
        var kills = 0;
        for (var hasEnded = false; !hasEnded; kills += hasEnded ? 0 : 1)
        {
            Assert.InRange(kills, 0, 2 * Vectors);
            using var run = SweepProcess.Start("run", spec, "--out", folder.Path("killed"), "--threads", "1", "--api-port", "0");

            // The only tile is leased again once its progress is stored.
            hasEnded = !await UntilLeasesAsync(run, count: 2);
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"It was killed {kills} times.");
        Assert.True(kills > 0, "The tile stored no progress.");
        (await Sweep("run", spec, "--out", folder.Path("whole"))).Expect(0);
        AssertSameOutput(folder.Path("whole"), folder.Path("killed"));
    }

    private static async Task Timed(string step, Task task)
    {
        var clock = Stopwatch.StartNew();
        await task;
        TestContext.Current.TestOutputHelper?.WriteLine($"{step}: {clock.Elapsed.TotalSeconds:0.00} s");
    }

    private static double CpuSeconds(SweepProcess process)
    {
        using var running = Process.GetProcessById(process.Id);
        return running.TotalProcessorTime.TotalSeconds;
    }

    /// <summary>Returns false if the run ends first.</summary>
    private static async Task<bool> UntilLeasesAsync(SweepProcess run, int count)
    {
        var url = (await run.WaitForAsync(@"--cluster (http[^']+)'")).Groups[1].Value;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<bool> HasGrantedAsync()
        {
            try
            {
                var metrics = await http.GetStringAsync($"{url}/metrics", Token);
                return int.TryParse(Regex.Match(metrics, @"\nsweep_leases_total (\d+)").Groups[1].Value, out var leases) && leases >= count;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        }

        await run.WaitUntilAsync("granting leases", async () => run.HasExited || await HasGrantedAsync());
        return !run.HasExited;
    }

    /// <summary>A simulation of one tile.</summary>
    private string WriteSpec(double rate, int runs)
    {
        folder.Write("stiff.toml", """
            time = "continuous"
            tolerance = 1e-4
            max_steps = 100000000

            [parameters]
            rate = { above = 0 }
            growth = { min = 0 }

            [states]
            I = { initial = 10, change = "growth * I" }
            X = { initial = 10, change = "rate * (I - X)" }

            [outputs]
            cases = { value = "X" }

            [roles]
            peak = "cases"
            """);
        return folder.Write("spec.toml", FormattableString.Invariant($$"""
            model = "stiff.toml"

            [simulate]
            until = 50
            trajectories = 1

            [grid]
            rate = {{rate}}
            growth = { from = 0.00001, to = {{runs * 0.00001m}}, step = 0.00001 }
            """));
    }

    /// <summary>With no arguments the node is its own worker, and is in the tile when this returns.</summary>
    private async Task<string> BeginEndlessAsync(params string[] arguments)
    {
        Repository.RequireLongTests();
        node = new(new(), FreePort.Take(), ["--db", folder.Path("sweeps.db"), "--threads", "1", .. arguments]);
        await node.UntilReadyAsync();
        node.Process.Patience = Patience;
        api = new(new(node.Url));
        var id = await SubmitAsync(Endless, priority: 0);
        await (arguments.Length == 0 ? UntilComputingAsync(node.Process, id) : Task.CompletedTask);
        return id;
    }

    private async Task UntilComputingAsync(SweepProcess worker, string id)
    {
        await worker.WaitUntilAsync("a lease", async () => (await Api.StatusAsync(id, Token)).Leases > 0);
        var before = CpuSeconds(worker);
        await worker.WaitUntilAsync("computing", () => CpuSeconds(worker) > before + 1.5);
    }

    private async Task UntilIdleAsync()
    {
        var process = Node.Process;
        await Timed("freeing", process.WaitUntilAsync("ending its lease", async () => await Node.MetricAsync("sweep_worker_leases") == 0));
        await Timed("then a quiet half second", process.WaitUntilAsync("ceasing to compute", async () =>
        {
            var before = CpuSeconds(process);
            await Task.Delay(500, Token);
            return CpuSeconds(process) < before + 0.05;
        }));
    }

    private async Task RunSmallSweepAsync(int priority)
    {
        var id = await SubmitAsync(Samples.Job(regions: 1, steps: 3), priority);
        Task UntilAsync(string what, Func<SweepStatus, bool> reached) =>
            Node.Process.WaitUntilAsync(what, async () => reached(await Api.StatusAsync(id, Token)));

        await Timed("the first tile of another sweep", UntilAsync("beginning another sweep", status => status.TilesDone > 0));
        await UntilAsync("finishing another sweep", status => status.State == SweepState.Finished);
    }

    private async Task<string> SubmitAsync(Job job, int priority) =>
        (await Api.SubmitAsync(new Submission(Engine.Sweeps.Sweep.Create(job).JobBytes, new()) { Priority = priority }, Token)).Id;
}
