using System.Security.Cryptography;

namespace SweepCluster.Cluster.Security;

/// <summary>The files that secure a cluster. They are named as in a Kubernetes TLS Secret, so that one can be mounted as it is.</summary>
public sealed record CertificateFolder(string Root)
{
    public string Authority => Path.Combine(Root, "ca.crt");

    /// <summary>Signs certificates. No node or client needs it.</summary>
    public string AuthorityKey => Path.Combine(Root, "ca.key");

    public string Certificate => Path.Combine(Root, "tls.crt");

    public string Key => Path.Combine(Root, "tls.key");

    public string Token => Path.Combine(Root, "token");

    /// <summary>Reads one of the files, so that every way in which that can fail names the file.</summary>
    internal static T Read<T>(string path, string what, Func<string, T> parse)
    {
        const int LongestFile = 1 << 20;
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[LongestFile + 1];
            var length = reader.ReadBlock(text);
            return length <= LongestFile
                ? parse(new string(text, 0, length))
                : throw new SetupException($"{path} is too large to be {what}.");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new SetupException($"{path} does not exist. It should hold {what}; `sweep certs` makes it.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SetupException($"{path} cannot be read: {error.Message}", error);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new SetupException($"{path} does not hold {what} in PEM form.", error);
        }
    }
}
