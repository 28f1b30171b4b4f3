using System.Net.Sockets;

namespace SweepCluster.Operations.Tests.Nodes;

public sealed class HostNameTests : IDisposable
{
    private readonly HostsFile hosts = new();
    private readonly string port = $"{FreePort.Take()}";
    private readonly string apiPort = $"{FreePort.Take()}";

    private string[] Coordinator =>
        ["node", "--host", "a.test", "--port", port, "--api-port", apiPort, "--db", "sweeps.db", "--threads", "1", "--insecure"];

    [Fact]
    public async Task A_name_that_resolves_to_loopback_is_refused_when_other_machines_are_to_join()
    {
        hosts.Set("a.test", "127.0.1.1");
        using var node = SweepProcess.Start(hosts.Start, [.. Coordinator, "--join", $"a.test:{port},b.test:{port}"]);

        await node.WaitForAsync("Listening at|^error");

        Assert.Contains("a.test resolves to 127.0.1.1, where b.test could not reach the node. Give --bind 0.0.0.0", node.Error);
        (await node.WaitForExitAsync()).Expect(2);
    }

    [Fact]
    public async Task A_name_that_resolves_to_loopback_still_serves_one_machine_with_a_warning()
    {
        hosts.Set("a.test", "127.0.1.1");
        using var node = SweepProcess.Start(hosts.Start, Coordinator);

        await node.WaitForAsync("is up");
        await node.WaitForAsync("Listening at");
        node.Send(Signal.Terminate);

        Assert.Contains("listens on 127.0.1.1, which no other machine can reach", (await node.WaitForExitAsync()).Expect(0).Error);
    }

    [Theory]
    [InlineData("b.test")]
    [InlineData("auto")]
    public async Task Names_with_only_an_IPv6_address_form_a_cluster(string workerHost)
    {
        Repository.Require(Socket.OSSupportsIPv6, "IPv6");
        hosts.Set("a.test", "::1");
        hosts.Set("b.test", "::1");
        using var node = SweepProcess.Start(hosts.Start, [.. Coordinator, "--role", "coordinator"]);
        using var worker = SweepProcess.Start(
            hosts.Start, "node", "--role", "worker", "--host", workerHost, "--join", $"a.test:{port}", "--threads", "1", "--insecure");

        await worker.WaitForAsync("is up|has not joined");

        Assert.DoesNotContain("has not joined", worker.Error);
        using var folder = new TempFolder();
        (await Sweep("run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), "--cluster", $"[::1]:{apiPort}")).Expect(0);
    }

    [Fact]
    public async Task A_name_with_only_an_IPv6_address_cannot_be_bound_to_IPv4()
    {
        hosts.Set("a.test", "::1");

        var exit = await SweepProcess.RunAsync(hosts.Start, [.. Coordinator, "--bind", "127.0.0.1"]);

        Assert.Contains("a.test has only an IPv6 address", exit.Expect(2).Error);
    }

    public void Dispose() => hosts.Dispose();
}
