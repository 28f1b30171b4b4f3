using System.Text.RegularExpressions;

namespace SweepCluster.Cli.Commands;

/// <summary>Keeps a database's password out of the messages about a mistaken command line.</summary>
internal static partial class Secrets
{
    /// <summary>Whether the text has a password keyword, or a user and password as a URL has them.</summary>
    public static bool MayBeIn(string text) => Password().IsMatch(text);

    [GeneratedRegex(@"(password|passwd|pwd|psw)\s*=|:.*@|postgres(ql)?:/", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Password();
}
