using System.Text;
using System.Text.Json.Nodes;

namespace SweepCluster.Operations.Tests.Scale;

/// <summary>Every kind and size of job, on a coordinator and two workers of different SIMD widths.</summary>
public sealed class SeveralNodesTests(SeveralNodesTests.Nodes nodes) : IClassFixture<SeveralNodesTests.Nodes>, IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("paper", "replicates.csv")]
    [InlineData("a-sir-italy", "fit.csv")]
    [InlineData("boarding-school", "fit.csv")]
    [InlineData("chow-posterior", "samples.csv")]
    [InlineData("seair", "trajectories.csv")]
    public async Task An_example_gives_the_bytes_of_a_local_run(string example, string output)
    {
        RequireLongTests();
        (await Sweep("init", example, "--out", folder.Root)).Expect(0);

        var workers = await AssertSameAsLocalAsync(folder.Path($"{example}.toml"));

        // The other examples are so short that one worker may finish before the other has read the job.
        Assert.InRange(workers, example == "paper" ? 2 : 1, 2);
        Assert.True(File.Exists(folder.Path("remote", output)));
    }

    [Fact]
    public async Task A_sensitivity_analysis_gives_the_bytes_of_a_local_run()
    {
        RequireLongTests();

        await AssertSameAsLocalAsync(Repository.Path("tests", "SweepCluster.Cli.Tests", "Runs", "Specs", "sensitivity.toml"));

        Assert.True(File.Exists(folder.Path("remote", "sensitivity.csv")));
    }

    [Fact]
    public async Task A_job_with_3000_regions_completes()
    {
        RequireLongTests();
        var regions = Enumerable.Range(1, 3000).Select(i => $"[[region]]\nname = \"County {i}\"\npopulation = {100_000 + i}\n");
        var spec = WriteSpec(3000, "r0 = { from = 2, to = 3, step = 0.1 }\npi_a = [0, 0.5, 0.9]", string.Concat(regions));

        Assert.Equal(2, await AssertSameAsLocalAsync(spec));

        Assert.Equal(3000, JsonNode.Parse(File.ReadAllText(folder.Path("remote", "result.json")))!["regions"]!.AsArray().Count);
    }

    [Fact]
    public async Task A_job_with_an_axis_of_100000_values_completes()
    {
        var spec = WriteSpec(
            1, "r0 = [2, 2.5, 3]\npi_a = { from = 0, to = 0.99999, step = 0.00001 }", "[[region]]\nname = \"County 1\"\npopulation = 1e6");

        await AssertSameAsLocalAsync(spec);

        Assert.Equal(
            100_000,
            File.ReadLines(folder.Path("remote", "profiles.csv")).Count(line => line.Contains(",pi_a,", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_worker_serves_probes_and_metrics_and_sends_clients_to_a_coordinator()
    {
        var worker = nodes.Cluster.Workers[0];

        Assert.Equal((200, 200), (await worker.ProbeAsync("/healthz"), await worker.ProbeAsync("/readyz")));
        await worker.Process.WaitUntilAsync("counting three members", async () => await worker.MetricAsync("sweep_members") == 3);
        Assert.Contains("only a worker", (await Sweep("status", "--cluster", worker.Url)).Expect(1).Error);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Submits, lets go, and comes back for the results with no spec. Returns how many workers took part.</summary>
    private async Task<int> AssertSameAsLocalAsync(string spec)
    {
        var before = await TilesAsync();
        var id = (await Sweep("submit", spec, "--cluster", nodes.Cluster.Urls)).Expect(0).Output.Trim();
        (await Sweep("results", id, "--wait", "--out", folder.Path("remote"), "--cluster", nodes.Cluster.Urls)).Expect(0);
        (await Sweep("run", spec, "--out", folder.Path("local"))).Expect(0);

        AssertSameOutput(folder.Path("local"), folder.Path("remote"));
        return (await TilesAsync()).Where((tiles, worker) => tiles > before[worker]).Count();
    }

    private Task<double[]> TilesAsync() =>
        Task.WhenAll(nodes.Cluster.Workers.Select(worker => worker.MetricAsync("sweep_worker_tiles_total")));

    private string WriteSpec(int counties, string axes, string regions)
    {
        var counts = new StringBuilder("region,date,cases\n");
        for (var county = 1; county <= counties; county++)
        {
            var region = Samples.Region($"County {county}", county);
            counts.AppendJoin("", region.Observations.Select(day => $"{region.Name},{region.Start.AddDays(day.Day):O},{day.Count}\n"));
        }

        folder.Write("counts.csv", counts.ToString());
        return folder.Write("large.toml", $"""
            model = "sir-unrecorded"
            data.file = "counts.csv"
            report.figures = 1

            [grid]
            lockdown = 25
            beta_drop = [0, 0.1, 0.2]
            {axes}

            {regions}
            """);
    }

    public sealed class Nodes : IAsyncLifetime
    {
        private readonly TempFolder folder = new();

        public Nodes() => Cluster = new(folder.Path("sweeps.db"));

        public ProcessCluster Cluster { get; }

        public async ValueTask InitializeAsync()
        {
            Cluster.StartCoordinators(1, "--role", "coordinator");
            Cluster.StartWorker();
            Cluster.StartWorker("--simd", "256");
            await Cluster.UntilReadyAsync();
        }

        public ValueTask DisposeAsync()
        {
            Cluster.Dispose();
            folder.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
