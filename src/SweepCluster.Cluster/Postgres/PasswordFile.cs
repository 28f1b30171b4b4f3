using System.Text.RegularExpressions;

namespace SweepCluster.Cluster.Postgres;

/// <summary>Reads libpq's password file, whose lines are <c>host:port:database:user:password</c>.</summary>
internal static partial class PasswordFile
{
    /// <summary>The password of the first line that fits, or null if none does.</summary>
    /// <exception cref="InvalidOperationException">Others can read the file. libpq does not use such a one either.</exception>
    public static string? Find(string path, Server server, string database, string user)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        if (!UserFiles.IsPrivate(path))
        {
            throw new InvalidOperationException($"Others have access to the password file {path}, so it is not used. Give it mode 600.");
        }

        string[] wanted = [server.IsUsualSocket ? "localhost" : server.Name ?? server.Address, $"{server.Port}", database, user];
        return File.ReadLines(path)
            .Select(line => Line().Match(line))
            .Where(line => line.Success && line.Groups["field"].Captures.Zip(wanted, Fits).All(fits => fits))
            .Select(line => PostgresText.Unescape(line.Groups["password"].Value))
            .FirstOrDefault();
    }

    private static bool Fits(Capture field, string wanted) => field.Value == "*" || PostgresText.Unescape(field.Value) == wanted;

    [GeneratedRegex(@"^(?!#)((?<field>(\\.|[^\\:])*):){4}(?<password>(\\.|[^:])*)")]
    private static partial Regex Line();
}
