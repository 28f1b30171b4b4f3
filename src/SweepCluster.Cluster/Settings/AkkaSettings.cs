using System.Reflection;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using Akka.DistributedData;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using Akka.Remote.Transport.DotNetty;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Postgres;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Settings;

/// <summary>Turns a node's options into Akka's. The settings that are the same on every node are in <c>node.conf</c>.</summary>
internal static class AkkaSettings
{
    public const string SystemName = "sweep";
    public const string CoordinatorRole = "coordinator";
    public const string WorkerRole = "worker";

    private const string LocalSettings = """
        akka.loglevel = OFF
        akka.scheduler.tick-duration = 10ms
        akka.remote.untrusted-mode = on
        akka.remote.flush-wait-on-shutdown = 1ms
        akka.cluster.sharding.remember-entities = off
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        """;

    /// <summary>A coordinator sends heartbeats to every member. Other nodes send none, and so can never report a member as lost.</summary>
    private const int EveryMember = 1_000_000;

    /// <param name="isStandingBy">A coordinator node is to join without that role.</param>
    public static ActorSystemSetup For(NodeOptions options, bool isStandingBy)
    {
        var hasDatabase = options.Roles.HasFlag(NodeRoles.Coordinator);
        var coordinates = hasDatabase && !isStandingBy;
        var hosts = options.Seeds.Select(seed => Addresses.Split(seed)!.Value.Host).Prepend(options.Host);
        var config = ConfigurationFactory.ParseString($$"""
            {{options.Hocon}}
            {{FixedSettings()}}
            akka.cluster.roles = [{{(coordinates ? CoordinatorRole : "")}}
              {{(options.Roles.HasFlag(NodeRoles.Worker) ? WorkerRole : "")}}]
            akka.cluster.failure-detector.monitored-by-nr-of-members = {{(coordinates ? EveryMember : 0)}}
            akka.remote.dot-netty.tcp {
              public-hostname = {{Quote(options.Host.ToLowerInvariant())}}
              hostname = {{Quote(options.BindHost ?? options.Host)}}
              port = {{options.Port}}
              dns-use-ipv6 = {{(!options.IsClosed && HostNames.NeedIPv6(hosts) ? "on" : "off")}}
              enable-ssl = {{(options.Tls is null ? "off" : "on")}}
            }
            {{(hasDatabase ? StorageSettings(options.Database!) : "")}}
            {{(options.IsLocal ? LocalSettings : "")}}
            {{(options.IsClosed ? ClosedSettings(options.Host) : "")}}
            """);
        var bootstrap = BootstrapSetup.Create().WithConfig(hasDatabase ? WithCoordinatorDefaults(config) : config);
        var setup = bootstrap.And(WireSerializer.Setup);
        setup = hasDatabase && options.Database!.Postgres is { } postgres ? setup.And(ConnectionsTo(postgres)) : setup;
        return options.Tls is { } tls ? setup.And(MutualTls(tls)) : setup;
    }

    private static Config WithCoordinatorDefaults(Config config)
    {
        var chain = config
            .WithFallback(SqlPersistence.DefaultConfiguration)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig())
            .WithFallback(DistributedData.DefaultConfig())
            .WithFallback(Akka.Persistence.Persistence.DefaultConfig());

        // Akka merges a chain of fallbacks again for each section that it reads, so it is given one tree.
        return new(new HoconRoot(chain.Root));
    }

    private static string ClosedSettings(string host) => $"""
        akka.remote.enabled-transports = [akka.remote.closed]
        akka.remote.closed.transport-class = {Quote(typeof(ClosedTransport).AssemblyQualifiedName!)}
        akka.remote.closed.hostname = {Quote(host)}
        """;

    private static string StorageSettings(Database database)
    {
        var connection = $$"""
            {
              connection-string = {{Quote(database.SqlitePath is null ? "" : database.SqliteConnectionString)}}
              provider-name = "{{(database.SqlitePath is null ? ProviderName.PostgreSQL15 : ProviderName.SQLiteMS)}}"
              parallelism = {{(database.SqlitePath is null ? 4 : 1)}}
            }
            """;
        return $"akka.persistence.journal.sql {connection}\nakka.persistence.snapshot-store.sql {connection}";
    }

    /// <summary>A connection string cannot hold all that libpq's settings ask for, so the journal is handed its connections.</summary>
    private static DataOptionsSetup ConnectionsTo(PostgresDatabase postgres) => new(new DataOptions()
        .UseProvider(ProviderName.PostgreSQL15)
        .UseConnectionFactory(PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v15), _ => postgres.CreateConnection()));

    private static DotNettySslSetup MutualTls(NodeTls tls)
    {
        var authority = new Authority(tls.Authorities);
        return new(
            tls.Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) => authority.Trusts(peer));
    }

    private static string FixedSettings()
    {
        using var reader = new StreamReader(Assembly.GetExecutingAssembly().GetManifestResourceStream("node.conf")!);
        return reader.ReadToEnd();
    }

    private static string Quote(string text) =>
        $"\"{string.Concat(text.Select(letter => letter is '"' or '\\' or < ' ' ? $"\\u{(int)letter:x4}" : $"{letter}"))}\"";
}
