using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Npgsql;

namespace SweepCluster.Cluster.Settings;

/// <summary>
/// Turns any of the ways to name a PostgreSQL database into Npgsql's settings. No error repeats a value, since any may be a
/// password, and a text whose password has run into a value that logs show is refused.
/// </summary>
internal static partial class PostgresSettings
{
    private const string ConnectionStringFault =
        "The database's connection string has an unknown keyword or a bad value. It should look like " +
        "'host=db dbname=sweep user=sweep password=...', or 'Host=db;Database=sweep;Username=sweep;Password=...'.";

    /// <summary>The keywords of libpq that Npgsql spells otherwise.</summary>
    private static readonly Dictionary<string, string> Keywords = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["client_encoding"] = "Client Encoding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives"] = "TCP Keepalive",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["load_balance_hosts"] = "Load Balance Hosts",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    /// <summary>Whether the text is meant as a server's address, however malformed, and so must not be taken for a file's name.</summary>
    public static bool IsMeant(string text) => text.Contains("://", StringComparison.Ordinal) || ServerSyntax().IsMatch(text);

    /// <exception cref="FormatException">The text is malformed, or asks for what cannot work.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        if (UrlStart().IsMatch(text) || !text.Contains('='))
        {
            return Complete(FromKeywords(PostgresText.ReadUrl(text.Trim())));
        }

        // Many texts can be read in both forms, but only one reading gives a plausible host.
        var semicolonForm = FromConnectionString(text);
        if (semicolonForm is { Host.Length: > 0 } && IsSafeToShow(semicolonForm))
        {
            return Complete(semicolonForm);
        }

        var pairs = PostgresText.ReadPairs(text);
        if (pairs is not null && (pairs.Count > 1 || !text.Contains(';')))
        {
            return Complete(FromKeywords(pairs));
        }

        return semicolonForm is not null && text.Contains(';') ? Complete(semicolonForm) : throw new FormatException(ConnectionStringFault);
    }

    /// <summary>Names the servers and the database, without the user or any secret.</summary>
    public static string Describe(NpgsqlConnectionStringBuilder settings)
    {
        var servers = settings.Host!.Split(',', StringSplitOptions.TrimEntries)
            .Select(server => PortSuffix().IsMatch(server) ? server : Join(server, settings.Port));
        return $"PostgreSQL at {string.Join(',', servers.Distinct())}/{settings.Database}";
    }

    private static NpgsqlConnectionStringBuilder? FromConnectionString(string text)
    {
        try
        {
            return new(text);
        }
        catch (Exception error) when (IsBadValue(error))
        {
            return null;
        }
    }

    private static NpgsqlConnectionStringBuilder FromKeywords(Dictionary<string, string> values)
    {
        values.Remove("host", out var hosts);
        values.Remove("hostaddr", out var addresses);
        values.Remove("port", out var ports);
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var (keyword, value) in values.Where(pair => pair.Value.Length > 0))
        {
            try
            {
                settings[Keywords.GetValueOrDefault(keyword, keyword)] = InNpgsqlWords(keyword, value);
            }
            catch (Exception error) when (IsBadValue(error))
            {
                var known = Keywords.Keys.Append("sslmode").FirstOrDefault(name => name == keyword);
                throw new FormatException(known is null ? ConnectionStringFault : $"The database's {known} has a bad value.");
            }
        }

        if (!string.IsNullOrEmpty(addresses) && !string.IsNullOrEmpty(hosts) && settings.SslMode == SslMode.VerifyFull)
        {
            throw new FormatException("With sslmode=verify-full the database takes a host or a hostaddr, but not both.");
        }

        SetServers(settings, string.IsNullOrEmpty(addresses) ? hosts : addresses, ports ?? "");
        return settings;
    }

    private static string InNpgsqlWords(string keyword, string value) => (keyword.ToLowerInvariant(), value) switch
    {
        ("sslmode", _) => value.Replace("-", "", StringComparison.Ordinal),
        ("keepalives", "1") or ("load_balance_hosts", "random") => "true",
        ("keepalives", "0") or ("load_balance_hosts", "disable") => "false",
        _ => value,
    };

    private static void SetServers(NpgsqlConnectionStringBuilder settings, string? hostList, string portList)
    {
        if (string.IsNullOrEmpty(hostList))
        {
            return;
        }

        var hosts = hostList.Split(',');
        var ports = portList.Split(',').Select(ParsePort).ToList();
        if (ports.Count != 1 && ports.Count != hosts.Length)
        {
            throw new FormatException("The database needs one port for all of its hosts, or one for each.");
        }

        settings.Port = ports[0];
        settings.Host = ports.Distinct().Count() == 1 ? hostList : string.Join(',', hosts.Zip(ports, Join));
    }

    private static int ParsePort(string text)
    {
        if (text.Length == 0)
        {
            return NpgsqlConnection.DefaultPort;
        }

        return ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw new FormatException($"The database's port should be a number from 1 to {ushort.MaxValue}.");
    }

    private static string Join(string host, int port) => host.Contains(':') && host[0] != '[' ? $"[{host}]:{port}" : $"{host}:{port}";

    private static NpgsqlConnectionStringBuilder Complete(NpgsqlConnectionStringBuilder settings)
    {
        if (string.IsNullOrEmpty(settings.Host))
        {
            throw new FormatException($"The database has no host. Name it as in {PostgresText.UrlExample}, or with host=.");
        }

        if (!IsSafeToShow(settings))
        {
            throw new FormatException(
                "The database's host, name, user or an option is malformed, or has another setting run into it. Separate settings " +
                "all with spaces or all with semicolons, and in a URL begin them with ? and join them with &.");
        }

        ChooseWritableServer(settings);

        // Otherwise Npgsql looks for Kerberos libraries, and complains on standard error where there are none.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        return settings;
    }

    private static void ChooseWritableServer(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.TargetSessionAttributes is "standby" or "prefer-standby" or "read-only")
        {
            throw new FormatException("A coordinator writes to its database, so target_session_attrs should be read-write or primary.");
        }

        if (settings.Host!.Contains(','))
        {
            settings.TargetSessionAttributes ??= "read-write";
        }
        else if (settings.TargetSessionAttributes is not (null or "any"))
        {
            // Npgsql checks the kind of server only when it has several to choose from.
            settings.Host = $"{settings.Host},{settings.Host}";
        }
    }

    /// <summary>Every value but a password may come back in a log line, in our words or in the server's.</summary>
    private static bool IsSafeToShow(NpgsqlConnectionStringBuilder settings)
    {
        var others = settings.Keys.Except(["Password", "SSL Password", "Options"]).Select(keyword => $"{settings[keyword]}");
        return settings.Host!.Split(',', StringSplitOptions.TrimEntries).All(IsServer)
            && !others.Any(value => SettingInValue().IsMatch(value))
            && !PasswordKeyword().IsMatch(settings.Options ?? "");
    }

    /// <summary>A server is a name, an address or the folder of a Unix socket, and may end in a port.</summary>
    private static bool IsServer(string server)
    {
        var host = PortSuffix().Replace(server, "");
        var isSocket = host.StartsWith('/') || host.StartsWith('@');
        return isSocket || IPAddress.TryParse(host, out _) || Uri.CheckHostName(host) == UriHostNameType.Dns;
    }

    private static bool IsBadValue(Exception error) => error is ArgumentException or FormatException or OverflowException;

    [GeneratedRegex(@"^[^=]*://")]
    private static partial Regex UrlStart();

    // These are a known keyword, two pairs of any kind, a URL with a wrong start, and a user and password before a host.
    [GeneratedRegex(
        @"(^|[;\s])(host|hostaddr|server|database|dbname|data source|username|user id|user|port|service)\s*=" +
        @"|(password|passwd|pwd|psw)\s*=" +
        @"|^[\w\s]+=[^/\\]*[;\s]\w+\s*=|^\s*postgres(ql)?(:|//)|^[^/\\:]*:[^/\\].*@|:[^/\\]+@",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex ServerSyntax();

    [GeneratedRegex(@"(?<=^[^:]*|\]):[0-9]+\z")]
    private static partial Regex PortSuffix();

    [GeneratedRegex(@"[\s;&?,'""]\w+\s*=|(password|passwd|pwd|psw)\s*[=:\s]|://|:.*@", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex SettingInValue();

    [GeneratedRegex(@"(password|passwd|pwd|psw)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordKeyword();
}
