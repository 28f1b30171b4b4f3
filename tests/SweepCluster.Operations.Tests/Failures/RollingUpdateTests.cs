using System.Globalization;
using System.Net;
using System.Net.Sockets;
using SweepCluster.Cluster.Api;

namespace SweepCluster.Operations.Tests.Failures;

/// <summary>Coordinators are replaced as a StatefulSet replaces its pods: the last first, and each at a new address.</summary>
public sealed class RollingUpdateTests : IDisposable
{
    /// <summary>This outlasts the removal of an unreachable member. SWEEP_TEST_NAME_LAG=30 gives the lag of Kubernetes.</summary>
    private static readonly TimeSpan NameLag =
        TimeSpan.FromSeconds(int.Parse(Environment.GetEnvironmentVariable("SWEEP_TEST_NAME_LAG") ?? "12", CultureInfo.InvariantCulture));

    private readonly HostsFile hosts = new();
    private readonly PostgresServer postgres = new();
    private readonly List<Pod> started = [];
    private readonly List<TcpListener> vacated = [];
    private readonly int port = FreePort.Take();
    private readonly int apiPort = FreePort.Take();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    [Fact]
    public async Task No_coordinator_is_removed_while_names_lag_behind_new_addresses()
    {
        RequireLongTests();
        Pod[] pods = [Start(0), Start(1), Start(2)];
        Array.ForEach(pods, pod => hosts.Set(pod.Name, pod.Address));
        await Task.WhenAll(pods.Select(UntilReadyAsync));

        var publishing = new List<Task>();
        for (var index = 2; index >= 0; index--)
        {
            pods[index].Process.Send(Signal.Terminate);
            (await pods[index].Process.WaitForExitAsync()).Expect(0);

            // An address that no pod has any more does not refuse a connection: it stays silent.
            vacated.Add(new(IPAddress.Parse(pods[index].Address), port));
            vacated[^1].Start();
            pods[index] = Start(index);
            publishing.Add(PublishLateAsync(pods[index]));
            await UntilReadyAsync(pods[index]);
        }

        await Task.WhenAll(publishing);
        Assert.All(pods, pod => Assert.False(pod.Process.HasExited, $"{pod.Name} has exited."));
        Assert.All(started, pod => Assert.DoesNotMatch("was removed|does not answer", pod.Process.Error));
        using var api = new ApiClient(new($"{pods[0].Address}:{apiPort}"));
        Assert.Equal(["up", "up", "up"], (await api.NodesAsync(Token)).Select(node => node.State));
        Assert.Empty(await api.ListAsync(Token));
    }

    public void Dispose()
    {
        foreach (var pod in started)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"--- {pod.Name} at {pod.Address}\n{pod.Process.Error}");
            pod.Process.Dispose();
        }

        vacated.ForEach(listener => listener.Dispose());
        http.Dispose();
        postgres.Dispose();
        hosts.Dispose();
    }

    private Pod Start(int index)
    {
        var name = $"coordinator-{index}.test";
        var address = $"127.0.0.{10 + started.Count}";
        var seeds = string.Join(',', Enumerable.Range(0, 3).Select(each => $"coordinator-{each}.test:{port}"));
        var process = SweepProcess.Start(
            hosts.Start,
            ["node", "--role", "coordinator", "--host", name, "--bind", address, "--port", $"{port}", "--api-port", $"{apiPort}",
             "--join", seeds, "--db", postgres.Url, "--insecure", "--log-format", "text"]);
        started.Add(new(name, address, process));
        return started[^1];
    }

    private async Task PublishLateAsync(Pod pod)
    {
        await Task.Delay(NameLag, Token);
        hosts.Set(pod.Name, pod.Address);
    }

    private async Task UntilReadyAsync(Pod pod)
    {
        await pod.Process.WaitForAsync("Listening at");
        await pod.Process.WaitUntilAsync("becoming ready", async () =>
        {
            using var response = await http.GetAsync($"http://{pod.Address}:{apiPort}/readyz", Token);
            return response.IsSuccessStatusCode;
        });
    }

    private sealed record Pod(string Name, string Address, SweepProcess Process);
}
