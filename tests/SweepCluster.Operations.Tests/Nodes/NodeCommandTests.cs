using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SweepCluster.Operations.Tests.Nodes;

public sealed class NodeCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("needs TLS and a token", "--db a.db --host node.invalid")]
    [InlineData("needs TLS and a token", "--db a.db --bind 0.0.0.0")]
    [InlineData("Give that to --bind", "--db a.db --host 0.0.0.0")]
    [InlineData("could not answer a node at 127.0.0.1", "--role worker --join 192.0.2.1:7470")]
    [InlineData("A coordinator needs --db", "")]
    [InlineData("A worker needs --join", "--role worker")]
    [InlineData("--host auto needs --join", "--db a.db --host auto")]
    [InlineData("--join takes each node as HOST:PORT", "--db a.db --join localhost")]
    [InlineData("--role takes coordinator or worker, not 'boss'", "--role boss")]
    [InlineData("--idle-exit goes with --role worker", "--db a.db --idle-exit 10m")]
    [InlineData("--time-limit takes a time such as 90s", "--db a.db --time-limit 1:30")]
    [InlineData("are both 7000", "--db a.db --port 7000 --api-port 7000")]
    [InlineData("ca.crt does not exist", "--db a.db --certs nowhere")]
    [InlineData("--db: The database URL should look like", "--db postgres://me:hunter2#@127.0.0.1/sweep")]
    [InlineData("put a connection string in quotes", "--db host=127.0.0.1 password=hunter2")]
    [InlineData("put a connection string in quotes", "--db password=my hunter2 host=127.0.0.1")]
    [InlineData("Check the names of the options", "--database=postgres://me:hunter2@127.0.0.1/sweep")]
    [InlineData("not a database or a password", "--db a.db --join postgres://me:hunter2@127.0.0.1/sweep")]
    public async Task A_wrong_or_unsafe_option_exits_with_2_before_anything_starts(string message, string arguments)
    {
        var exit = await WarmSweep.RunInAsync(folder.Root, ["node", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Contains(message, exit.Expect(2).Error);
        Assert.DoesNotContain("hunter2", exit.Error);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Theory]
    [InlineData("SWEEP_PORT", "tcp://127.0.0.1:7470", "SWEEP_PORT takes a whole number from 0 to 65535")]
    [InlineData("SWEEP_INSECURE", "no", "SWEEP_INSECURE takes true, 1, false or 0")]
    [InlineData("SWEEP_TOKEN", "short", "The token in SWEEP_TOKEN must be")]
    public async Task A_wrong_variable_is_named(string variable, string value, string message) =>
        Assert.Contains(message, (await SweepProcess.RunAsync(In((variable, value)), "node", "--db", "a.db")).Expect(2).Error);

    [Fact]
    public async Task The_help_gives_every_option_its_variable()
    {
        var help = Regex.Replace((await Sweep("node", "--help")).Expect(0).Output, @"\s+", " ");

        string[] options = ["host", "bind", "port", "api-port", "join", "db", "role", "threads", "simd", "certs", "insecure", "log-level"];
        Assert.All(options, option => Assert.Matches($@"--{option} [^\n]*?\[SWEEP_{option.Replace('-', '_').ToUpperInvariant()}\]", help));
    }

    [Fact]
    public async Task A_node_set_up_by_variables_logs_json_is_quiet_and_leaves_on_SIGTERM()
    {
        var (port, apiPort) = (FreePort.Take(), FreePort.Take());
        var how = In(("SWEEP_DB", "a.db"), ("SWEEP_PORT", $"{port}"), ("SWEEP_API_PORT", $"{apiPort}"), ("SWEEP_THREADS", "5"));
        using var node = SweepProcess.Start(how, "node", "--threads", "3");
        await node.WaitForAsync("Listening at");

        var nodes = (await Sweep("nodes", "--cluster", $"127.0.0.1:{apiPort}")).Expect(0).Output;
        node.Send(Signal.Terminate);

        var exit = (await node.WaitForExitAsync()).Expect(0);
        var log = exit.Error.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!).ToList();
        Assert.Matches($"127.0.0.1:{port} +coordinator,worker +up +3 ", nodes);
        Assert.Contains(log, line => (string?)line["fields"]!["Api"] == $"http://127.0.0.1:{apiPort}");
        Assert.All(log, line => Assert.Equal("info", (string?)line["level"]));
        Assert.InRange(log.Count, 2, 6);
        Assert.Empty(exit.Output);
    }

    [Fact]
    public async Task The_password_of_a_database_that_is_away_is_in_neither_the_log_nor_the_probe()
    {
        var databasePort = FreePort.Take();
        var how = In(("SWEEP_DB", $"host=127.0.0.1 port={databasePort} dbname=a password=hunter2"));
        using var node = new NodeProcess(how, FreePort.Take());
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        await node.Process.WaitForAsync("cannot be used");
        using var probe = await http.GetAsync($"{node.Url}/readyz", Token);

        var reason = await probe.Content.ReadAsStringAsync(Token);
        Assert.Contains($"(PostgreSQL at 127.0.0.1:{databasePort}/a)", reason);
        Assert.DoesNotContain("hunter2", $"{reason}{node.Process}");
    }

    [Theory]
    [InlineData("--port", "--api-port")]
    [InlineData("--api-port", "--port")]
    public async Task A_port_that_is_taken_is_explained(string taken, string free)
    {
        using var listener = new TcpListener(IPAddress.Loopback, FreePort.Take());
        listener.Start();
        var port = $"{((IPEndPoint)listener.LocalEndpoint).Port}";

        var exit = await SweepProcess.RunAsync(In(), "node", "--db", "a.db", taken, port, free, "0");

        Assert.Matches($"(?m)^error: .*{port}", exit.Expect(2).Error);
    }

    public void Dispose() => folder.Dispose();

    private SweepStart In(params (string Name, string Value)[] variables) =>
        new() { Folder = folder.Root, Environment = variables.ToDictionary() };
}
