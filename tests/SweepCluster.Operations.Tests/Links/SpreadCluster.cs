using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Serialization;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;
using SweepCluster.Operations.Tests.Failures;

namespace SweepCluster.Operations.Tests.Links;

/// <summary>A node on a host of its own.</summary>
internal sealed record Host(string Ip, SweepProcess Process)
{
    public string Address => $"{Ip}:7470";

    public string Api => $"https://{Ip}:7480";
}

/// <summary>
/// A cluster with TLS whose nodes, database and client are each a host of a <see cref="Links.Network"/>, and one sweep that creeps along
/// until the test lets it finish. Nothing here starts a node a second time.
/// </summary>
internal sealed class SpreadCluster(FailureFixture fixture) : IDisposable
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    private readonly TempFolder folder = new();
    private readonly Gate gate = new();
    private readonly Stopwatch sinceFault = new();
    private readonly CancellationTokenSource creeping = new();
    private Task creep = Task.CompletedTask;
    private Network? network;
    private PostgresServer? postgres;
    private HttpClient? http;
    private SweepProcess? run;

    public Network Network => network!;

    public string DatabaseIp { get; private set; } = "";

    public List<Host> Coordinators { get; } = [];

    public List<Host> Workers { get; } = [];

    private IEnumerable<Host> Nodes => Coordinators.Concat(Workers);

    private CertificateFolder Certificates => new(folder.Path("certs"));

    /// <summary>Returns when every node is up and the sweep has stored tiles.</summary>
    /// <param name="workers">Nodes that are only workers. With none, the coordinators compute.</param>
    public async Task StartAsync(int coordinators, int workers = 0)
    {
        RequireLongTests();
        network = new();
        await fixture.LocalAsync(fixture.Spec);
        DatabaseIp = Network.AddHost();
        postgres = await Network.OnAsync(DatabaseIp, () => new PostgresServer(host: DatabaseIp));
        var client = Network.AddHost();
        List<string> ips = [.. Enumerable.Range(0, coordinators + workers).Select(_ => Network.AddHost())];
        (await Sweep("certs", "--out", Certificates.Root, "--host", string.Join(',', ips))).Expect(0);
        http = Https.Trusting(Certificates, (context, cancellation) => ConnectAsync(client, context.DnsEndPoint, cancellation));
        http.DefaultRequestHeaders.Authorization = new("Bearer", File.ReadAllText(Certificates.Token).Trim());

        var seeds = string.Join(',', ips.Take(coordinators).Select(ip => $"{ip}:7470"));
        string[] role = workers == 0 ? [] : ["--role", "coordinator"];
        Coordinators.AddRange(ips.Take(coordinators).Select(ip => StartNode(ip, seeds, ["--db", postgres.Url, .. role])));
        Workers.AddRange(ips.Skip(coordinators).Select(ip => StartNode(ip, seeds, ["--role", "worker"])));
        Note("The nodes are started");
        await UntilWholeAsync();

        // Small tiles make the sweep last.
        creep = CreepAsync();
        var urls = string.Join(',', Coordinators.Select(node => node.Api));
        run = SweepProcess.Start(
            new SweepStart { Through = Network.Through(client) },
            ["run", fixture.Spec, "--cluster", urls, "--certs", Certificates.Root, "--out", folder.Path("out"),
             "--tile-points", "8192"]);
        await UntilStoringAsync(Coordinators[0]);
    }

    /// <summary>Has the database drop a host's connections, and tell it so.</summary>
    public Task DisconnectAsync(Host node) => Network.OnAsync(DatabaseIp, () => postgres!.Query(
        postgres.Url, $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_addr = '{node.Ip}'"));

    /// <summary>Null if the node does not serve the request.</summary>
    public Task<NodeStatus[]?> NodesAsync(Host asked) => GetAsync<NodeStatus[]>(asked, "nodes");

    /// <summary>Null if the node does not serve the request.</summary>
    public async Task<SweepStatus?> ListedAsync(Host asked) => (await GetAsync<SweepStatus[]>(asked, "sweeps"))?.SingleOrDefault();

    /// <summary>Asks for the list again and again until a task ends. Each must hold the sweep, and they are all returned.</summary>
    public async Task<List<SweepStatus>> ListDuringAsync(Host asked, Task task)
    {
        var lists = new List<SweepStatus>();
        var slowest = 0.0;
        for (; !task.IsCompleted; await Task.Delay(200, Token))
        {
            var clock = Stopwatch.StartNew();
            var listed = await ListedAsync(asked);
            Assert.True(listed is not null, $"The list failed after {clock.Elapsed.TotalSeconds:0.0} s.");
            lists.Add(listed);
            slowest = Math.Max(slowest, clock.Elapsed.TotalSeconds);
        }

        await task;
        TestContext.Current.TestOutputHelper?.WriteLine($"  {slowest:0.0} s for the slowest of {lists.Count} lists");
        return lists;
    }

    /// <summary>The status and the text of a probe.</summary>
    public async Task<(int Status, string Text)> ProbeAsync(Host node, string route)
    {
        using var response = await http!.GetAsync(node.Api + route, Token);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync(Token));
    }

    /// <summary>The node that runs the sweep's coordinator.</summary>
    public async Task<Host> SweepsHostAsync()
    {
        var address = Assert.Single((await NodesAsync(Coordinators[0]))!, node => node.Coordinates.Count > 0).Address;
        return Coordinators.Single(node => node.Address == address);
    }

    /// <summary>Waits until a node lists exactly these members, all up.</summary>
    public Task UntilMembersAsync(Host asked, IEnumerable<Host> members) => UntilAsync(
        $"the members being {string.Join(", ", members.Select(node => node.Ip))}",
        async () => await NodesAsync(asked) is { } nodes && nodes.All(node => node.State == "up")
            && nodes.Select(node => node.Address).Order().SequenceEqual(members.Select(node => node.Address).Order()));

    /// <summary>Waits until every node is a member with all its roles.</summary>
    public async Task UntilWholeAsync()
    {
        await Task.WhenAll(Nodes.Select(node => node.Process.WaitForAsync("Listening at")));
        await UntilAsync("every node being ready", async () =>
            (await Task.WhenAll(Nodes.Select(node => ProbeAsync(node, "/readyz")))).All(probe => probe.Status == 200));
        await UntilMembersAsync(Coordinators[0], Nodes);
    }

    /// <summary>Waits until the sweep answers, and then until it has stored more.</summary>
    public Task UntilStoringAsync(Host asked)
    {
        long? before = null;
        return UntilAsync(
            "the sweep storing tiles",
            async () => await ListedAsync(asked) is { Leases: > 0 } sweep && sweep.TilesDone > (before ??= sweep.TilesDone));
    }

    /// <summary>Polls a condition. The test fails if any node exits first.</summary>
    public async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(200, Token))
        {
            Assert.All(Nodes, node => Assert.False(node.Process.HasExited, $"{node.Ip} exited before {what}."));
            Assert.True(clock.Elapsed < TimeSpan.FromSeconds(90), $"There was no sign of {what}.");
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"  {sinceFault.Elapsed.TotalSeconds:0.0} s to {what}");
    }

    /// <summary>Heads the times that the test's output gives next.</summary>
    public void Note(string step)
    {
        sinceFault.Restart();
        TestContext.Current.TestOutputHelper?.WriteLine($"{DateTime.UtcNow:HH:mm:ss.f} {step}:");
    }

    /// <summary>Lets the sweep finish, and asserts that the client wrote a local run's bytes.</summary>
    public async Task FinishAsync()
    {
        await creeping.CancelAsync();
        await creep;
        gate.Open();
        (await run!.WaitForExitAsync()).Expect(0);
        AssertSameOutput(await fixture.LocalAsync(fixture.Spec), folder.Path("out"));
    }

    public void Dispose()
    {
        creeping.Cancel();
        creep.Wait();
        foreach (var node in Nodes)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"--- {node.Ip}\n{node.Process.Error}");
            node.Process.Dispose();
        }

        run?.Dispose();
        http?.Dispose();
        postgres?.Dispose();
        network?.Dispose();
        creeping.Dispose();
        gate.Dispose();
        folder.Dispose();
    }

    private Host StartNode(string ip, string seeds, string[] arguments) => new(ip, SweepProcess.Start(
        new SweepStart { Through = Network.Through(ip), Environment = gate.Environment },
        ["node", "--host", ip, "--port", "7470", "--api-port", "7480", "--join", seeds, "--certs", Certificates.Root, "--threads", "1",
         "--log-format", "text", .. arguments]));

    /// <summary>A few tiles a second keep writes under way whenever a fault strikes.</summary>
    private async Task CreepAsync()
    {
        for (var tiles = 1; !creeping.IsCancellationRequested; tiles++)
        {
            gate.ShutAfter("search", tiles);
            await Task.Delay(400, CancellationToken.None).ConfigureAwait(false);
        }
    }

    private async ValueTask<Stream> ConnectAsync(string from, DnsEndPoint to, CancellationToken cancellation)
    {
        var socket = await Network.OnAsync(from, () => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
        await socket.ConnectAsync(IPAddress.Parse(to.Host), to.Port, cancellation);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private async Task<T?> GetAsync<T>(Host asked, string route)
    {
        using var response = await http!.GetAsync($"{asked.Api}/api/v1/{route}", Token);
        return response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<T>(Json, Token) : default;
    }
}
