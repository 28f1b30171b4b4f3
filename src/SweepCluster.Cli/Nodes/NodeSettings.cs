using System.CommandLine;
using System.Net;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Nodes;

/// <summary>The options of <c>sweep node</c>, and the rules that keep a node safe.</summary>
internal sealed class NodeSettings
{
    private const int UsualPort = 7470;

    private readonly Setting hostSetting = new(
        "--host",
        "HOST",
        $"Where other nodes reach this one, or {NodeAddresses.Auto} for its address towards --join. [default: 127.0.0.1]");

    private readonly Setting bindSetting = new("--bind", "ADDRESS", "The address to listen on, such as 0.0.0.0. [default: that of --host]");
    private readonly Setting portSetting =
        new("--port", "PORT", $"The port for other nodes. [default: {UsualPort}, or a free one on a worker]");

    private readonly Setting apiPortSetting = new(
        "--api-port", "PORT", $"The port of the API, probes and metrics. [default: {ApiOptions.UsualPort}, or a free one on a worker]");

    private readonly Setting publicUrlSetting =
        new("--public-url", "URL[,URL]", "The address at which a reverse proxy serves the API and the dashboard.");

    private readonly Setting joinSetting = new("--join", "HOST:PORT[,...]", "The coordinator nodes, in the same order on every node.");
    private readonly Setting databaseSetting =
        new("--db", "DB", "A coordinator's database: a postgres:// URL, a connection string or an SQLite file.");
    private readonly Setting roleSetting = new("--role", "coordinator|worker", "Take only this role. [default: both]");
    private readonly Setting threadsSetting =
        new("--threads", "N", "How many threads compute. [default: one a core, within the CPU limit]");
    private readonly Setting simdSetting = new(
        "--simd", "512|256|128|scalar", "The vector width in bits. [default: the widest that this CPU has]");
    private readonly Credentials credentials = new("Listen beyond loopback without TLS. Anyone who can connect controls the cluster.");

    public IEnumerable<Option> Options =>
    [
        hostSetting.Option,
        bindSetting.Option,
        portSetting.Option,
        apiPortSetting.Option,
        publicUrlSetting.Option,
        joinSetting.Option,
        databaseSetting.Option,
        roleSetting.Option,
        threadsSetting.Option,
        simdSetting.Option,
        .. credentials.Options,
    ];

    public (NodeOptions Node, ApiOptions Api) Read(ParseResult parsed)
    {
        var roles = ReadRoles(parsed);
        var coordinates = roles.HasFlag(NodeRoles.Coordinator);
        Uri[] seeds = [.. joinSetting.Read(parsed)?.Parts().Select(NodeAddresses.Seed) ?? []];
        var defaults = new NodeOptions();
        var host = hostSetting.Read(parsed) is { } name ? NodeAddresses.Host(name, seeds) : defaults.Host;
        var bind = bindSetting.Read(parsed) is { } address ? NodeAddresses.Bind(address) : null;
        var tls = credentials.Folder(parsed) is { } folder ? NodeCertificates.Load(folder) : null;
        CheckReach(host, bind, seeds, mayLeaveMachine: credentials.Insecure(parsed) || tls is not null);
        if (!coordinates && seeds.Length == 0)
        {
            throw CommandException.BadInput("A worker needs --join, with the HOST:PORT of the coordinator nodes.");
        }

        var node = new NodeOptions
        {
            Host = host,
            Port = portSetting.Read(parsed)?.Number(0, IPEndPoint.MaxPort) ?? (coordinates ? UsualPort : 0),
            Seeds = [.. seeds.Select(seed => $"{seed.Host}:{seed.Port}").Distinct()],
            Roles = roles,
            Threads = threadsSetting.Read(parsed)?.Number(1, ClusterLimits.Threads) ?? defaults.Threads,
            Width = simdSetting.Read(parsed) is { } width
                ? ComputeSettings.ParseWidth(width.Text) ?? throw width.Wrong("512, 256, 128 or scalar")
                : defaults.Width,
            Database = coordinates ? ReadDatabase(parsed) : null,
            Tls = tls,
        };
        var api = new ApiOptions(apiPortSetting.Read(parsed)?.Number(0, IPEndPoint.MaxPort) ?? (coordinates ? ApiOptions.UsualPort : 0))
        {
            Address = NodeAddresses.ListenOn(host, bind, seeds),
            Certificate = tls?.Certificate,
            Token = credentials.Token(parsed),
            PublicUrls = publicUrlSetting.Read(parsed)?.Urls() ?? [],
        };
        if (api.Port != 0 && api.Port == node.Port)
        {
            throw CommandException.BadInput($"--port and --api-port are both {api.Port}. Give each its own.");
        }

        return (node with { BindHost = api.Address.ToString() }, api);
    }

    private static void CheckReach(string host, IPAddress? bind, Uri[] seeds, bool mayLeaveMachine)
    {
        var address = Loopback.Is(host) && bind is not null ? bind.ToString() : host;
        var isReachable = !Loopback.Is(host) || (bind is not null && !IPAddress.IsLoopback(bind));
        if (isReachable && !mayLeaveMachine)
        {
            throw CommandException.BadInput(
                $"At {address} other machines can reach this node, so it needs TLS and a token. Make them with 'sweep certs' and give " +
                "their folder as --certs. If you trust everyone on the network, say --insecure.");
        }

        if (Loopback.Is(host) && seeds.FirstOrDefault(seed => !NodeAddresses.IsThisMachine(seed)) is { } far)
        {
            throw CommandException.BadInput(
                $"{far.Host} could not answer a node at {host}. Give --host this machine's address, or {NodeAddresses.Auto}.");
        }
    }

    private NodeRoles ReadRoles(ParseResult parsed) => roleSetting.Read(parsed)?.Parts()
        .Select(part => part.OneOf(("coordinator", NodeRoles.Coordinator), ("worker", NodeRoles.Worker)))
        .Aggregate((all, role) => all | role) ?? new NodeOptions().Roles;

    private Database ReadDatabase(ParseResult parsed)
    {
        var given = databaseSetting.Read(parsed) ?? throw CommandException.BadInput(
            "A coordinator needs --db: a postgres:// URL, or a file such as sweeps.db if it is the only one. "
            + "A worker needs --role worker.");
        try
        {
            return Database.Parse(given.Text);
        }
        catch (FormatException error)
        {
            throw CommandException.BadInput($"{given.Source}: {error.Message}");
        }
    }
}
