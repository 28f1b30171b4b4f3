namespace SweepCluster.Cluster.Postgres;

/// <summary>One of libpq's connection keywords.</summary>
/// <param name="Variable">The environment variable that gives its default.</param>
/// <param name="InNpgsql">What an Npgsql connection string calls it.</param>
internal sealed record Keyword(string Name, string? Variable = null, string? InNpgsql = null)
{
    /// <summary>Every keyword of PostgreSQL 15 to 18.</summary>
    public static IReadOnlyList<Keyword> All { get; } =
    [
        new("service", "PGSERVICE"),
        new("host", "PGHOST", "Host"),
        new("hostaddr", "PGHOSTADDR"),
        new("port", "PGPORT", "Port"),
        new("dbname", "PGDATABASE", "Database"),
        new("target_session_attrs", "PGTARGETSESSIONATTRS", "Target Session Attributes")
        {
            Choices = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby", "prefer-primary"],
        },
        new("load_balance_hosts", "PGLOADBALANCEHOSTS") { Choices = ["disable", "random"] },

        new("user", "PGUSER", "Username"),
        new("password", "PGPASSWORD", "Password") { IsSecret = true },
        new("passfile", "PGPASSFILE", "Passfile"),
        new("require_auth", "PGREQUIREAUTH", "Require Auth"),
        new("channel_binding", "PGCHANNELBINDING", "Channel Binding") { Choices = ["disable", "prefer", "require"] },
        new("requirepeer", "PGREQUIREPEER"),
        new("scram_client_key") { IsSecret = true, Supported = [] },
        new("scram_server_key") { IsSecret = true, Supported = [] },
        new("oauth_issuer") { Supported = [] },
        new("oauth_client_id") { Supported = [] },
        new("oauth_client_secret") { IsSecret = true, Supported = [] },
        new("oauth_scope") { Supported = [] },

        new("sslmode", "PGSSLMODE", "SSL Mode") { Choices = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] },
        new("sslnegotiation", "PGSSLNEGOTIATION", "SSL Negotiation") { Choices = ["postgres", "direct"] },
        new("sslrootcert", "PGSSLROOTCERT", "Root Certificate"),
        new("sslcrl", "PGSSLCRL"),
        new("sslcrldir", "PGSSLCRLDIR"),
        new("sslcert", "PGSSLCERT", "SSL Certificate"),
        new("sslkey", "PGSSLKEY", "SSL Key"),
        new("sslpassword", InNpgsql: "SSL Password") { IsSecret = true },
        new("sslcertmode", "PGSSLCERTMODE") { Choices = ["disable", "allow", "require"], Supported = ["disable", "allow"] },
        new("sslsni", "PGSSLSNI"),
        new("sslcompression", "PGSSLCOMPRESSION") { Supported = ["0"] },
        new("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
        new("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
        new("sslkeylogfile") { Supported = [] },

        new("gssencmode", "PGGSSENCMODE", "GSS Encryption Mode") { Choices = ["disable", "prefer", "require"] },
        new("krbsrvname", "PGKRBSRVNAME", "Kerberos Service Name"),
        new("gsslib", "PGGSSLIB") { Supported = OperatingSystem.IsWindows() ? ["sspi"] : null },
        new("gssdelegation", "PGGSSDELEGATION") { Supported = ["0"] },

        new("connect_timeout", "PGCONNECT_TIMEOUT", "Timeout"),
        new("keepalives"),
        new("keepalives_idle"),
        new("keepalives_interval"),
        new("keepalives_count") { Supported = ["0"] },
        new("tcp_user_timeout") { Supported = ["0"] },

        new("options", "PGOPTIONS", "Options"),
        new("client_encoding", "PGCLIENTENCODING", "Client Encoding"),
        new("application_name", "PGAPPNAME", "Application Name"),
        new("fallback_application_name"),
        new("replication") { Supported = ["false", "off", "no", "0"] },
        new("min_protocol_version", "PGMINPROTOCOLVERSION") { Choices = ["3.0", "3.2", "latest"], Supported = ["3.0"] },
        new("max_protocol_version", "PGMAXPROTOCOLVERSION") { Choices = ["3.0", "3.2", "latest"] },
    ];

    /// <summary>The values that libpq takes, or null if it takes any.</summary>
    public string[]? Choices { get; private init; }

    /// <summary>The values that can be followed here, or null if all can. An empty value asks for nothing, and so always can.</summary>
    public string[]? Supported { get; private init; }

    public bool IsSecret { get; private init; }

    public static Keyword? Named(string name) => All.FirstOrDefault(keyword => keyword.Name == name);
}
