using System.Text.RegularExpressions;
using Npgsql;

namespace SweepCluster.Cluster.Postgres;

/// <summary>
/// What the text of a database says, in libpq's words whichever form it has. No error repeats a value, since any may be a password,
/// and a text whose password has run into a value that logs show is refused.
/// </summary>
internal sealed partial class GivenSettings
{
    private const string Malformed =
        "The database's connection string has an unknown keyword or a bad value. It should look like " +
        "'host=db dbname=sweep user=sweep password=...', or 'Host=db;Database=sweep;Username=sweep;Password=...'.";

    private GivenSettings(NpgsqlConnectionStringBuilder settings)
    {
        NpgsqlOnly = settings;
        HasNpgsqlSslMode = settings.ShouldSerialize("SSL Mode");
        MoveToKeywords();
    }

    private GivenSettings(Dictionary<string, string> pairs)
    {
        foreach (var (name, value) in pairs)
        {
            Add(name.ToLowerInvariant(), value);
        }

        MoveToKeywords();
    }

    public Dictionary<string, string> Keywords { get; } = [];

    /// <summary>The settings that libpq does not have, such as the size of the pool.</summary>
    public NpgsqlConnectionStringBuilder NpgsqlOnly { get; } = [];

    /// <summary>The mode of TLS was given in an Npgsql connection string, and so has the meaning that Npgsql's manual gives it.</summary>
    public bool HasNpgsqlSslMode { get; }

    /// <summary>Every value but a secret may come back in a log line, in our words or in the server's.</summary>
    private bool IsSafeToShow
    {
        get
        {
            var shown = Keywords.Where(pair => pair.Key != "options" && !Keyword.Named(pair.Key)!.IsSecret)
                .Select(pair => pair.Value)
                .Concat(NpgsqlOnly.Keys.Select(name => $"{NpgsqlOnly[name]}"));
            var hosts = Keywords.GetValueOrDefault("host", "").Split(',', StringSplitOptions.TrimEntries);
            return hosts.All(host => host.Length == 0 || Server.IsHost(host))
                && !shown.Any(value => SettingInValue().IsMatch(value))
                && !PasswordKeyword().IsMatch(Keywords.GetValueOrDefault("options", ""));
        }
    }

    /// <summary>Whether the text is meant as a server's address, however malformed, and so must not be taken for a file's name.</summary>
    public static bool IsMeant(string text) => text.Contains("://", StringComparison.Ordinal)
        || ServerSyntax().IsMatch(text)
        || (text.Split('=') is [var first, _, ..] && Keyword.Named(first.Trim()) is not null);

    /// <exception cref="FormatException">The text is malformed.</exception>
    public static GivenSettings Read(string text) => ReadAnyForm(text) is { IsSafeToShow: true } given
        ? given
        : throw new FormatException(
            "The database's host, name, user or an option is malformed, or has another setting run into it. Separate settings " +
            "all with spaces or all with semicolons, and in a URL begin them with ? and join them with &.");

    private static GivenSettings ReadAnyForm(string text)
    {
        if (UrlStart().IsMatch(text) || !text.Contains('='))
        {
            return new(PostgresText.ReadUrl(text.Trim()));
        }

        // A text with a semicolon can often be read in both forms, but only one reading gives a plausible host.
        var pairs = PostgresText.ReadPairs(text);
        var hasSemicolon = text.Contains(';');
        var npgsqlForm = hasSemicolon || pairs is null ? ReadNpgsqlForm(text) : null;
        if (npgsqlForm is { IsSafeToShow: true } && npgsqlForm.Keywords.ContainsKey("host"))
        {
            return npgsqlForm;
        }

        if (pairs is not null && (pairs.Count > 1 || !hasSemicolon))
        {
            return new(pairs);
        }

        return npgsqlForm is not null && hasSemicolon ? npgsqlForm : throw new FormatException(Malformed);
    }

    private static GivenSettings? ReadNpgsqlForm(string text)
    {
        try
        {
            return new(new NpgsqlConnectionStringBuilder(text));
        }
        catch (Exception error) when (IsBadValue(error))
        {
            return null;
        }
    }

    /// <summary>Npgsql spells a choice without hyphens and in any letter case, as in <c>VerifyFull</c>.</summary>
    private static string InLibpqWords(Keyword keyword, string value) =>
        keyword.Choices?.FirstOrDefault(choice => value.Equals(choice, StringComparison.OrdinalIgnoreCase)
            || value.Equals(choice.Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase)) ?? value;

    private static bool IsBadValue(Exception error) => error is ArgumentException or FormatException or OverflowException;

    private void Add(string name, string value)
    {
        if (Keyword.Named(name) is { } keyword)
        {
            Keywords[name] = InLibpqWords(keyword, value);
            return;
        }

        try
        {
            NpgsqlOnly[name] = value.Length > 0 ? value : null;
        }
        catch (Exception error) when (IsBadValue(error))
        {
            throw new FormatException(Malformed);
        }
    }

    private void MoveToKeywords()
    {
        foreach (var keyword in Keyword.All.Where(each => each.InNpgsql is not null && NpgsqlOnly.ShouldSerialize(each.InNpgsql)))
        {
            var value = $"{NpgsqlOnly[keyword.InNpgsql!]}";
            Keywords[keyword.Name] = keyword.Name == "require_auth" ? LoginMethods.InLibpqWords(value) : InLibpqWords(keyword, value);
            NpgsqlOnly.Remove(keyword.InNpgsql!);
        }
    }

    [GeneratedRegex(@"^[^=]*://")]
    private static partial Regex UrlStart();

    // These are a known keyword, two pairs of any kind, a URL with a wrong start, and a user and password before a host.
    [GeneratedRegex(
        @"(^|[;\s])(host|hostaddr|server|database|dbname|data source|username|user id|user|port|service)\s*=" +
        @"|(password|passwd|pwd|psw)\s*=" +
        @"|^[\w\s]+=[^/\\]*[;\s]\w+\s*=|^\s*postgres(ql)?(:|//)|^[^/\\:]*:[^/\\].*@|:[^/\\]+@",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex ServerSyntax();

    [GeneratedRegex(@"[\s;&?,'""]\w+\s*=|(password|passwd|pwd|psw)\s*[=:\s]|://|:.*@", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex SettingInValue();

    [GeneratedRegex(@"(password|passwd|pwd|psw)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordKeyword();
}
