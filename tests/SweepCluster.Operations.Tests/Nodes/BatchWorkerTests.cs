using System.Text.Json.Nodes;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Nodes;

/// <summary>Workers that leave by themselves, as under a batch scheduler.</summary>
public sealed class BatchWorkerTests(NodeInProcess live) : IClassFixture<NodeInProcess>
{
    [Fact]
    public async Task A_worker_exits_once_it_is_idle_and_the_results_name_the_files_that_were_submitted()
    {
        RequireLongTests();
        using var folder = new TempFolder();
        var spec = Specs.Write(folder, r0Step: 0.5m);
        var id = (await Sweep("submit", spec, "--cluster", live.Url)).Expect(0).Output.Trim();

        var worker = await WorkAsync("--idle-exit", "8s");

        Assert.Contains("nothing to compute for 8 s", worker.Expect(0).Error);
        (await Sweep("results", id, "--cluster", live.Url, "--out", folder.Path("out"))).Expect(0);
        var inputs = JsonNode.Parse(File.ReadAllText(folder.Path("out", "run.json")))!["inputs"]!.AsArray();
        Assert.Equal([spec, folder.Path("cases.csv")], inputs.Select(input => (string?)input!["path"]));
        Assert.All(inputs, input => Assert.Equal(Hash((string)input!["path"]!), (string?)input["sha256"]));

        static string Hash(string path) => Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(path)));
    }

    [Fact]
    public async Task A_busy_worker_stays_until_its_time_limit_and_then_loses_no_lease()
    {
        RequireLongTests();
        var endless = Engine.Sweeps.Sweep.Create(Samples.Job(regions: 1, steps: 5_000), new() { Prune = false });
        await live.Node.Service.SubmitAsync(new Submission(endless.JobBytes, endless.Options), Token);

        var worker = await WorkAsync("--idle-exit", "8s", "--time-limit", "10s");

        Assert.Contains("The time limit has come", worker.Expect(0).Error);
        var status = await live.Node.Service.StatusAsync(endless.Id, Token);
        await live.Node.Service.CancelAsync(endless.Id, Token);
        Assert.True(status is { TilesDone: > 0, Leases: 0, Retries: 0 }, $"{status}");
    }

    private Task<SweepExit> WorkAsync(params string[] options) =>
        Sweep(["node", "--role", "worker", "--join", live.Node.Address, "--threads", "1", .. options]);
}
