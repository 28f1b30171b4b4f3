using System.Text.RegularExpressions;
using Npgsql;

namespace SweepCluster.Cluster.Settings;

/// <summary>Reads the two ways to name a PostgreSQL database. No error repeats a value, since any may be a password.</summary>
internal static partial class PostgresSettings
{
    private const string Example = "postgres://user:password@host:5432/database";

    /// <summary>The options of libpq's URLs that Npgsql spells otherwise.</summary>
    private static readonly Dictionary<string, string> Keywords = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
    };

    public static bool IsConnectionString(string text) => Keyword().IsMatch(text);

    public static NpgsqlConnectionStringBuilder FromConnectionString(string text)
    {
        try
        {
            return Complete(new(text));
        }
        catch (ArgumentException)
        {
            throw new FormatException(
                "The database's connection string has an unknown keyword or a bad value. " +
                "It should look like Host=db;Database=sweep;Username=sweep;Password=...");
        }
    }

    public static NpgsqlConnectionStringBuilder FromUrl(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("postgres" or "postgresql")
            || url.Fragment.Length > 0 || url.Port == 0 || url.AbsolutePath.Contains('@'))
        {
            throw new FormatException(
                $"The database URL should look like {Example}, with any of @ / ? # in the password written as %40 %2F %3F %23.");
        }

        var user = url.UserInfo.Split(':', 2);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Unescape(user[0]),
            Password = Unescape(user.ElementAtOrDefault(1)),
            Database = Unescape(url.AbsolutePath.TrimStart('/')),
        };
        foreach (var option in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            SetOption(settings, option.Split('=', 2));
        }

        return Complete(settings);
    }

    private static void SetOption(NpgsqlConnectionStringBuilder settings, string[] option)
    {
        var name = Uri.UnescapeDataString(option[0]);
        var value = Unescape(option.ElementAtOrDefault(1));
        try
        {
            settings[Keywords.GetValueOrDefault(name, name)] = name == "sslmode" ? value?.Replace("-", "") : value;
        }
        catch (ArgumentException)
        {
            throw new FormatException("The database URL has an unknown option, or a bad value, after its question mark.");
        }
    }

    private static NpgsqlConnectionStringBuilder Complete(NpgsqlConnectionStringBuilder settings)
    {
        if (string.IsNullOrEmpty(settings.Host))
        {
            throw new FormatException($"The database has no host. Name it as in {Example}.");
        }

        // Otherwise Npgsql looks for Kerberos libraries, and complains on standard error where there are none.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        return settings;
    }

    private static string? Unescape(string? text) => string.IsNullOrEmpty(text) ? null : Uri.UnescapeDataString(text);

    [GeneratedRegex(@"(^|[;\s])(host|server|database|dbname|data source|username|user id|user|password|port)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();
}
