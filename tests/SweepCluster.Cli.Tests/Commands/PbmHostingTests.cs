using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Cli.Running;
using SweepCluster.Cli.Tests.Runs;
using SweepCluster.Cluster.Operating;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Commands;

/// <summary>The tool's side of hosting pbm. The adapter here is the test's own, so nothing of Petabridge.Cmd runs.</summary>
public sealed class PbmHostingTests
{
    private static readonly PbmAdapter Idle = new(FreePort.Take(), (options, _) => options, _ => { });

    [Fact]
    public async Task A_run_starts_the_adapter_in_a_node_that_has_its_port_and_answers_the_palette()
    {
        using var trial = new Trial("small");
        var port = FreePort.Take();
        var heard = new List<(int Port, TextAnswer Status)>();
        var adapter = new PbmAdapter(
            port,
            (options, chosen) => options with { Hocon = $"adapter.port = {chosen}" },
            node => heard.Add((node.System.Settings.Config.GetInt("adapter.port"), new TextInterface(node).RunAsync("status", []).Result)));

        var code = await RunAsync(adapter, trial.Spec, "--out", trial.Result(), "--threads", "1");

        Assert.Equal(ExitCode.Done, code);
        Assert.Equal(port, Assert.Single(heard).Port);
        Assert.StartsWith("The cluster has no sweeps.", heard[0].Status.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_port_that_is_given_and_in_use_is_refused_by_name()
    {
        using var other = new TcpListener(IPAddress.Loopback, FreePort.Take());
        other.Start();
        var port = ((IPEndPoint)other.LocalEndpoint).Port;

        var refusal = await Assert.ThrowsAsync<CommandException>(() => RunAsync(Idle, "a.toml", "--threads", "1", "--pbm-port", $"{port}"));

        Assert.Equal($"Cannot listen for pbm on 127.0.0.1:{port}. Give --pbm-port a port that is free.", refusal.Message);
    }

    [Fact]
    public async Task A_run_on_a_cluster_refuses_a_port_for_pbm()
    {
        var refusal = await Assert.ThrowsAsync<CommandException>(
            () => RunAsync(Idle, "a.toml", "--threads", "1", "--cluster", "127.0.0.1:1", "--pbm-port", "0"));

        Assert.StartsWith("--pbm-port is for a run on this machine.", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Only_a_build_with_the_adapter_has_the_option()
    {
        Assert.Contains(RunCommand.Run(Idle).Options, option => option.Name == "--pbm-port");
        Assert.DoesNotContain(RunCommand.Run(null).Options, option => option.Name == "--pbm-port");
    }

    private static Task<int> RunAsync(PbmAdapter adapter, params string[] arguments) => RunCommand.Run(adapter).Parse(arguments)
        .InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
