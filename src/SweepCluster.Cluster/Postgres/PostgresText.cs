using System.Text.RegularExpressions;

namespace SweepCluster.Cluster.Postgres;

/// <summary>
/// Splits the two forms that psql takes, a URL and <c>keyword=value</c> pairs, into libpq's keywords and their values. No error
/// repeats any of the text, since any part of it may be a password.
/// </summary>
internal static partial class PostgresText
{
    public const string UrlExample = "postgres://user:password@host:5432/database";

    /// <exception cref="FormatException">It is no PostgreSQL URL.</exception>
    public static Dictionary<string, string> ReadUrl(string text)
    {
        var url = Url().Match(text);
        var servers = url.Groups["servers"].Value.Split(',').Select(server => HostAndPort().Match(server)).ToList();
        if (!url.Success || !servers.TrueForAll(server => server.Success))
        {
            throw new FormatException(
                $"The database URL should look like {UrlExample}, with any of @ / ? # in the password written as %40 %2F %3F %23.");
        }

        var parts = new Dictionary<string, string>
        {
            ["user"] = Uri.UnescapeDataString(url.Groups["user"].Value),
            ["password"] = Uri.UnescapeDataString(url.Groups["password"].Value),
            ["dbname"] = Uri.UnescapeDataString(url.Groups["dbname"].Value),
            ["host"] = string.Join(',', servers.Select(server => Uri.UnescapeDataString(server.Groups["host"].Value))),
            ["port"] = string.Join(',', servers.Select(server => server.Groups["port"].Value)),
        };

        // A part that is left out has its default, which an option with an empty value would hide.
        var values = parts.Where(part => part.Value.Length > 0).ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var option in url.Groups["options"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (option.Split('=', 2) is not [var keyword, var value])
            {
                throw new FormatException("Each option after the question mark of the database URL should be written as name=value.");
            }

            Set(values, Uri.UnescapeDataString(keyword), Uri.UnescapeDataString(value));
        }

        return values;
    }

    /// <summary>Null if the text is not a row of pairs.</summary>
    public static Dictionary<string, string>? ReadPairs(string text)
    {
        var pairs = Pairs().Match(text);
        if (!pairs.Success)
        {
            return null;
        }

        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (keyword, value) in pairs.Groups["keyword"].Captures.Zip(pairs.Groups["value"].Captures))
        {
            Set(values, keyword.Value, Unescape(value.Value));
        }

        return values;
    }

    /// <summary>A backslash stands for nothing, and takes away the meaning of the next character.</summary>
    public static string Unescape(string text) => Escape().Replace(text, "$1");

    /// <summary>A later value replaces an earlier one. libpq also has two old ways to write <c>sslmode</c>.</summary>
    private static void Set(Dictionary<string, string> values, string keyword, string value)
    {
        (keyword, value) = (keyword, value) switch
        {
            ("ssl", "true") or ("requiressl", ['1', ..]) => ("sslmode", "require"),
            ("requiressl", _) => ("sslmode", "prefer"),
            _ => (keyword, value),
        };
        values[keyword] = value;
    }

    // An @ after the first slash is refused, since it means that a password had a slash and would be read as host and database.
    [GeneratedRegex(
        @"^postgres(ql)?://((?<user>[^:@/?#]*)(:(?<password>[^@/?#]*))?@)?" +
        @"(?<servers>[^@/?#]*)(/(?<dbname>[^@?#]*))?(\?(?<options>[^#]*))?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]*))(:(?<port>[0-9]*))?\z")]
    private static partial Regex HostAndPort();

    [GeneratedRegex(
        @"^(?>\s*(?<keyword>\w+)\s*=\s*(?:'(?<value>(?:\\.|[^\\'])*)'|(?!')(?<value>(?:\\.|[^\\\s])*)))+\s*\z", RegexOptions.Singleline)]
    private static partial Regex Pairs();

    [GeneratedRegex(@"\\(.)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
