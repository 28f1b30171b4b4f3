using System.Text.Json.Nodes;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Operating;

/// <summary>The operator commands, typed as a user would, against a live node.</summary>
public sealed class CommandLineTests(NodeInProcess live) : IClassFixture<NodeInProcess>
{
    public static TheoryData<string> Commands => [.. OperatorCommands.All.Select(command => command.Name), "results"];

    [Fact]
    public async Task A_sweep_is_submitted_paused_resumed_and_cancelled_by_a_prefix_of_its_id()
    {
        using var folder = new TempFolder();
        var id = (await Ask("submit", Specs.Write(folder, r0Step: 0.1m))).Expect(0).Output.Trim();

        Assert.Matches($"(?m)^{id[..12]} +sir-unrecorded +2 +running +search +0.0 %", (await Ask("status")).Expect(0).Output);
        foreach (var (command, state) in new[] { ("pause", "paused"), ("resume", "running"), ("cancel", "cancelled") })
        {
            Assert.Equal($"Sweep {id[..12]} is {state}, 0.0 % done.\n", (await Ask(command, id[..8])).Expect(0).Output);
            Assert.Equal(state, (await live.Node.Service.StatusAsync(id, Token)).State.ToString(), ignoreCase: true);
        }

        Assert.Matches("(?m)^state +cancelled$", (await Ask("status", id[..8])).Expect(0).Output);
        Assert.Contains("cancelled", (await Ask("pause", id)).Expect(1).Error);
        Assert.Contains("has no results: it is cancelled", (await Ask("results", id, "--wait")).Expect(1).Error);
    }

    [Fact]
    public async Task Sweeps_are_named_filtered_and_deleted()
    {
        using var folder = new TempFolder();
        var plain = (await Ask("submit", Specs.Write(folder, r0Step: 0.2m))).Expect(0).Output[..12];
        var spec = Specs.Write(folder, r0Step: 0.3m);
        var named = (await Ask("submit", spec, "--name", "Second wave", "--owner", "ada", "--priority", "-3")).Expect(0).Output[..12];
        await live.Node.Service.CancelAsync(named, Token);

        Assert.Matches($@"(?m)^{plain} .* 0 +{Environment.UserName} +step-0\.2$", (await Ask("status", "--state", "running")).Output);
        Assert.Matches($"^id .*\n{named} .* -3 +ada +Second wave\n$", (await Ask("status", "--name", "WAVE", "--owner", "ada")).Output);
        Assert.Contains("There is no state 'done'", (await Ask("status", "--state", "done")).Expect(2).Error);
        Assert.Contains("Cancel it first", (await Ask("delete", plain)).Expect(1).Error);
        Assert.Equal($"Sweep {named} (Second wave) is deleted.\n", (await Ask("delete", named)).Expect(0).Output);
        Assert.Equal("[]\n", (await Ask("status", "--owner", "ada", "--json")).Output);
    }

    [Fact]
    public async Task Nodes_are_listed_as_text_and_as_json()
    {
        Assert.Matches($"(?m)^{live.Node.Address} +coordinator +up", (await Ask("nodes")).Expect(0).Output);

        var node = Assert.Single(JsonNode.Parse((await Ask("nodes", "--json")).Expect(0).Output)!.AsArray())!;
        Assert.Equal((live.Node.Address, "up"), ((string?)node["address"], (string?)node["state"]));
    }

    [Fact]
    public async Task Watching_prints_a_line_of_json_at_a_time_until_the_sweep_ends()
    {
        var id = (await live.SubmitAsync()).Id;
        using var watch = SweepProcess.Start(
            new SweepStart { Environment = { ["SWEEP_CLUSTER"] = live.Url } }, "status", id, "--watch", "--json");

        await watch.WaitForAsync("running");
        await live.Node.Service.CancelAsync(id, Token);

        var states = (await watch.WaitForExitAsync()).Expect(0).Output.TrimEnd().Split('\n')
            .Select(line => (string?)JsonNode.Parse(line)!["state"]);
        Assert.Equal(["running", "cancelled"], states.Distinct());
    }

    [Fact]
    public async Task Results_of_a_running_sweep_are_refused_with_the_way_to_wait()
    {
        var id = (await live.SubmitAsync()).Id;

        Assert.Contains("it is running, 0 % done. Add --wait", (await Ask("results", id)).Expect(1).Error);
    }

    [Fact]
    public async Task Ctrl_C_ends_a_run_on_a_cluster_and_leaves_its_sweep_running()
    {
        using var folder = new TempFolder();
        using var run = SweepProcess.Start("run", Specs.Write(folder, r0Step: 0.2m), "--cluster", live.Url, "--out", folder.Path("out"));

        await run.WaitForAsync("^warning: .*worker");
        run.Send(Signal.Interrupt);

        var id = (await run.WaitForAsync("goes on without this command.*'sweep cancel ([0-9a-f]+)'")).Groups[1].Value;
        (await run.WaitForExitAsync()).Expect(130);
        Assert.Equal(SweepState.Running, (await live.Node.Service.StatusAsync(id, Token)).State);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task An_unknown_id_or_a_wrong_argument_exits_with_2_and_an_unreachable_cluster_with_1(string command)
    {
        string[] id = command == "nodes" ? [] : ["ffffffff"];
        var nowhere = $"http://127.0.0.1:{FreePort.Take()}";

        Assert.Contains("ffffffff", (await Ask(command, "ffffffff")).Expect(2).Error);
        Assert.Contains("has no option '--clustre'. Did you mean", (await Sweep([command, .. id, "--clustre", live.Url])).Expect(2).Error);
        Assert.Contains($"cannot be reached.\n{nowhere}: ", (await Sweep([command, .. id, "--cluster", nowhere])).Expect(1).Error);
    }

    [Theory]
    [InlineData("is not the id of a sweep", "status", "../nodes")]
    [InlineData("sweep pause needs ID", "pause")]
    [InlineData("--patience takes a whole number", "status", "--patience", "soon")]
    [InlineData("--threads is for a run on this machine", "run", "any.toml", "--threads", "2")]
    public async Task A_wrong_argument_is_explained(string message, params string[] arguments) =>
        Assert.Contains(message, (await Ask(arguments)).Expect(2).Error);

    [Fact]
    public async Task A_local_run_with_an_api_port_is_watched_and_steered_like_a_cluster()
    {
        using var folder = new TempFolder();
        using var gate = new Gate();
        gate.ShutAfter("search", 10);
        using var run = SweepProcess.Start(
            new SweepStart { Environment = gate.Environment },
            ["run", Specs.Write(folder, r0Step: 0.1m), "--out", folder.Path("out"), "--threads", "1", "--api-port", "0"]);
        var url = (await run.WaitForAsync(@"sweep status --cluster (\S+)'")).Groups[1].Value;
        await run.WaitForAsync("^search: ");

        var id = (string)JsonNode.Parse((await Sweep("status", "--json", "--cluster", url)).Expect(0).Output)![0]!["id"]!;
        var status = (await Sweep("status", id, "--cluster", url)).Expect(0).Output;
        (await Sweep("cancel", id, "--cluster", url)).Expect(0);

        Assert.Matches(@"best fit so far\n(United Kingdom|France) +[\d.]+ +half_life = \d, r0 = ", status);
        Assert.Contains("cancelled", (await run.WaitForExitAsync()).Expect(1).Error);
    }

    private Task<SweepExit> Ask(params string[] arguments) => Sweep([.. arguments, "--cluster", live.Url]);
}
