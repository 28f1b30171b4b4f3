using System.Data.Common;
using Npgsql;

namespace SweepCluster.Cluster.Postgres;

/// <summary>A database on PostgreSQL, reached as psql would reach it. Every connection of a node comes from here.</summary>
/// <remarks>
/// Npgsql reads some PG* variables and files by itself, by rules of its own, but only for a setting that it was not given. So it is
/// given them all.
/// </remarks>
internal sealed class PostgresDatabase
{
    private const int LongestTimeoutSeconds = 1_024;
    private const int UsualKeepaliveSeconds = 7_200;

    private readonly Parameters parameters;
    private readonly PostgresTls tls;
    private readonly Lazy<NpgsqlDataSource> pool;

    private PostgresDatabase(GivenSettings given)
    {
        parameters = new(given.Keywords);
        Servers = Server.ListOf(parameters);
        tls = new(parameters, Servers, fallsBackOnSystem: given.HasNpgsqlSslMode);
        Settings = given.NpgsqlOnly;
        SetServers();
        SetLogin();
        SetSession();
        SetSocket();
        tls.Configure(Settings);
        pool = new(CreatePool);
    }

    public List<Server> Servers { get; }

    /// <summary>They hold neither the password nor the checks of the server, so they are not enough to connect with.</summary>
    public NpgsqlConnectionStringBuilder Settings { get; }

    /// <exception cref="FormatException">A setting is malformed or cannot be followed. The message repeats no secret.</exception>
    public static PostgresDatabase Parse(string text)
    {
        try
        {
            return new(GivenSettings.Read(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"A file of the database's settings cannot be read. {error.Message}");
        }
    }

    public DbConnection CreateConnection() => pool.Value.CreateConnection();

    public void CloseIdleConnections() => pool.Value.Clear();

    /// <summary>The file is read at each login, so a password can be replaced while a node runs.</summary>
    public string? PasswordFor(Server server) => parameters["password"]
        ?? PasswordFile.Find(parameters["passfile"] ?? UserFiles.Passwords, server, Settings.Database!, Settings.Username!);

    /// <summary>Names the servers and the database, without the user or any secret.</summary>
    public override string ToString() => $"PostgreSQL at {string.Join(',', Servers.Distinct())}/{parameters["dbname"]}";

    private NpgsqlDataSource CreatePool()
    {
        // An empty password is none to Npgsql, where null would send it looking by itself.
        string Password(NpgsqlConnectionStringBuilder chosen) =>
            PasswordFor(Servers.First(server => server.Address == chosen.Host!.Trim('[', ']') && server.Port == chosen.Port)) ?? "";

        return new NpgsqlDataSourceBuilder(Settings.ConnectionString)
            .UsePasswordProvider(Password, (chosen, _) => new(Password(chosen)))
            .UseSslClientAuthenticationOptionsCallback(options => tls.Configure(options, Settings.CheckCertificateRevocation))
            .Build();
    }

    private void SetServers()
    {
        var wanted = parameters["target_session_attrs"] ?? (Servers.Count > 1 ? "read-write" : "any");
        if (wanted is "standby" or "prefer-standby" or "read-only")
        {
            throw parameters.Refuse("target_session_attrs", "should be read-write or primary, since a coordinator writes");
        }

        if (parameters["requirepeer"] is not null && Servers.Exists(server => server.IsSocket))
        {
            throw parameters.Refuse("requirepeer", "is not supported");
        }

        // Npgsql checks the kind of server only when it has several to choose from.
        var choices = Servers is [var only] && wanted != "any" ? [only, only] : Servers;
        Settings.Port = Servers[0].Port;
        Settings.Host = choices.TrueForAll(server => server.Port == Settings.Port)
            ? string.Join(',', choices.Select(server => server.Address))
            : string.Join(',', choices);
        Settings.TargetSessionAttributes = wanted;
        Settings.LoadBalanceHosts |= parameters["load_balance_hosts"] == "random";
    }

    private void SetLogin()
    {
        Settings.Username = parameters["user"] ?? Environment.UserName;
        Settings.Database = parameters["dbname"] ?? Settings.Username;
        Settings.RequireAuth = LoginMethods.Allowed(parameters);
        Settings.ChannelBinding = Enum.Parse<ChannelBinding>(parameters["channel_binding"] ?? "prefer", ignoreCase: true);
        Settings.KerberosServiceName = parameters["krbsrvname"] ?? "postgres";

        // With libpq's default, prefer, Npgsql looks for Kerberos libraries and complains on standard error where there are none.
        Settings.GssEncryptionMode = Enum.Parse<GssEncryptionMode>(parameters["gssencmode"] ?? "disable", ignoreCase: true);
    }

    private void SetSession()
    {
        Settings.ApplicationName = parameters["application_name"] ?? parameters["fallback_application_name"] ?? "sweep";
        Settings.ClientEncoding = parameters["client_encoding"] is { } encoding and not "auto" ? encoding : "UTF8";

        // Only a blank keeps Npgsql from a PGOPTIONS that an empty value hides. Poolers refuse any options, so it is not always sent.
        Settings.Options = parameters["options"] ?? (Environment.GetEnvironmentVariable("PGOPTIONS") is { Length: > 0 } ? " " : null);
    }

    private void SetSocket()
    {
        if (parameters.Number("connect_timeout") is { } seconds)
        {
            Settings.Timeout = Math.Clamp(seconds, 0, LongestTimeoutSeconds);
        }

        if (parameters.Number("keepalives") == 0 || Settings.ShouldSerialize("TCP Keepalive"))
        {
            return;
        }

        Settings.TcpKeepAlive = true;
        if (parameters.Number("keepalives_interval") is { } interval and > 0)
        {
            // Npgsql takes an interval only together with a time.
            (Settings.TcpKeepAliveInterval, Settings.TcpKeepAliveTime) = (interval, UsualKeepaliveSeconds);
        }

        if (parameters.Number("keepalives_idle") is { } idle and > 0)
        {
            Settings.TcpKeepAliveTime = idle;
        }
    }
}
