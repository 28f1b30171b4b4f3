using System.Security.Cryptography;
using System.Text;

namespace SweepCluster.Cluster.Security;

/// <summary>The bearer token of the HTTP API. It is a class so that printing the options that hold it does not print it.</summary>
public sealed class ApiToken
{
    private const int Shortest = 16;
    private const int Longest = 1024;

    private ApiToken(string secret) => Secret = secret;

    internal string Secret { get; }

    /// <param name="source">Where the text came from, for the message.</param>
    /// <exception cref="SetupException">The text is too short to be safe, or cannot go in a header.</exception>
    public static ApiToken Parse(string text, string source)
    {
        var secret = text.Trim();
        return secret.Length is >= Shortest and <= Longest && secret.All(letter => letter is > ' ' and <= '~')
            ? new(secret)
            : throw new SetupException(
                $"The token in {source} must be {Shortest} to {Longest} ASCII characters without spaces. `sweep certs` makes one.");
    }

    /// <exception cref="SetupException">The file is missing or holds no token.</exception>
    public static ApiToken Load(string path) => CertificateFolder.Read(path, "the API's token", text => Parse(text, path));

    internal static ApiToken Random() => new(RandomNumberGenerator.GetHexString(64, lowercase: true));

    /// <summary>Compares hashes in constant time, so that the time taken tells neither the token nor its length.</summary>
    internal bool Matches(string offered) => CryptographicOperations.FixedTimeEquals(Hash(Secret), Hash(offered));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
