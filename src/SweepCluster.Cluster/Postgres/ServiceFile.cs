namespace SweepCluster.Cluster.Postgres;

/// <summary>Reads libpq's connection service files. No error repeats a line, since it may hold a password.</summary>
internal static class ServiceFile
{
    /// <summary>libpq has one such folder compiled in. These are Debian's, that of PostgreSQL's own RPMs, and a source build's.</summary>
    private static readonly string[] SystemFolders = ["/etc/postgresql-common", "/etc/sysconfig/pgsql", "/usr/local/pgsql/etc"];

    /// <summary>The settings of a service, from the user's file or else the system's.</summary>
    /// <exception cref="FormatException">No file has the service, or its section is malformed.</exception>
    public static (string Path, Dictionary<string, string> Settings) Find(string service)
    {
        var named = Environment.GetEnvironmentVariable("PGSERVICEFILE");
        if (named is not null && !File.Exists(named))
        {
            throw new FormatException($"The database's service file is missing: PGSERVICEFILE names '{named}'.");
        }

        var folders = Environment.GetEnvironmentVariable("PGSYSCONFDIR") is { } folder ? [folder] : SystemFolders;
        string[] paths = [named ?? UserFiles.Services, .. folders.Select(each => Path.Combine(each, "pg_service.conf"))];
        foreach (var path in paths.Where(File.Exists))
        {
            if (ReadSection(path, service) is { } settings)
            {
                return (path, settings);
            }
        }

        throw new FormatException($"The database's service, from service= or PGSERVICE, is in none of {string.Join(", ", paths)}.");
    }

    private static Dictionary<string, string>? ReadSection(string path, string service)
    {
        var section = File.ReadLines(path)
            .Select((text, index) => (Text: text.Trim(), Number: index + 1))
            .Where(line => line.Text is not ([] or ['#', ..]))
            .SkipWhile(line => !line.Text.StartsWith($"[{service}]", StringComparison.Ordinal))
            .ToList();
        if (section.Count == 0)
        {
            return null;
        }

        var settings = new Dictionary<string, string>();
        foreach (var (text, number) in section.Skip(1).TakeWhile(line => line.Text[0] != '['))
        {
            if (text.Split('=', 2) is not [var keyword and not "service", var value] || Keyword.Named(keyword) is null)
            {
                throw new FormatException(
                    $"{path}:{number}: A line of a service should be keyword=value, with one of libpq's keywords and no space before " +
                    "the sign. It cannot name another service, and LDAP is not supported.");
            }

            settings.TryAdd(keyword, value);
        }

        return settings;
    }
}
