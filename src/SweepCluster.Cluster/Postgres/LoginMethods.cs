namespace SweepCluster.Cluster.Postgres;

/// <summary>Works out the ways in which a server may ask a node to log in.</summary>
internal static class LoginMethods
{
    private const string Scram = "scram-sha-256";
    private const string OAuth = "oauth";

    /// <summary>libpq's names, and Npgsql's.</summary>
    private static readonly Dictionary<string, string> Names = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        [Scram] = "ScramSHA256",
        ["none"] = "None",
    };

    /// <summary>The methods that <c>require_auth</c> and <c>channel_binding</c> leave, as Npgsql lists them.</summary>
    /// <exception cref="FormatException">The list is malformed, or leaves no method.</exception>
    public static string Allowed(Parameters parameters)
    {
        var allowed = Required(parameters).ToList();
        if (allowed.Count == 0)
        {
            throw parameters.Refuse("require_auth", $"leaves no way to log in. {OAuth} is not supported");
        }

        if (parameters["channel_binding"] != "require")
        {
            return string.Join(',', allowed.Select(method => Names[method]));
        }

        // Npgsql binds only within SCRAM, and would hand the password to a server that simply asked for it in another way.
        return allowed.Contains(Scram) ? Names[Scram] : throw parameters.Refuse("channel_binding", $"needs {Scram} in require_auth");
    }

    /// <summary>Rewrites a list in Npgsql's names with libpq's. The two differ in letter case, and in the name of SCRAM.</summary>
    public static string InLibpqWords(string list) =>
        list.Replace(" ", "", StringComparison.Ordinal).Replace(Names[Scram], Scram, StringComparison.Ordinal).ToLowerInvariant();

    private static IEnumerable<string> Required(Parameters parameters)
    {
        if (!parameters.IsGiven("require_auth"))
        {
            return Names.Keys;
        }

        var entries = (parameters["require_auth"] ?? "").Split(',');
        var forbids = Array.TrueForAll(entries, entry => entry.StartsWith('!'));
        var methods = entries.Select(entry => forbids ? entry[1..] : entry).ToList();
        if (!methods.TrueForAll(method => method == OAuth || Names.ContainsKey(method)) || methods.Distinct().Count() < methods.Count)
        {
            throw parameters.Refuse(
                "require_auth", $"has a bad value. It should list some of {string.Join(", ", Names.Keys)}, all or none with a ! before");
        }

        return forbids ? Names.Keys.Except(methods) : Names.Keys.Intersect(methods);
    }
}
