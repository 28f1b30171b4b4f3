using System.Net;
using System.Security.AccessControl;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Security.Principal;

namespace SweepCluster.Cluster.Security;

/// <summary>Fills a <see cref="CertificateFolder"/>.</summary>
public static class CertificateMaker
{
    public const int LongestDays = 3650;

    private static readonly string[] Loopback = ["localhost", "127.0.0.1", "::1"];
    private static readonly Oid ServerAuthentication = new("1.3.6.1.5.5.7.3.1");
    private static readonly Oid ClientAuthentication = new("1.3.6.1.5.5.7.3.2");

    /// <summary>Allows for a machine whose clock is behind.</summary>
    private static readonly TimeSpan Backdating = TimeSpan.FromDays(1);

    /// <summary>
    /// Issues the nodes' certificate. An authority, a token and the names of an earlier certificate are kept, so that a
    /// running cluster can take up the new files one node at a time.
    /// </summary>
    /// <param name="hosts">The names and addresses by which clients reach the API, besides loopback.</param>
    /// <exception cref="SetupException">A host is no name or address, or the folder's authority cannot sign.</exception>
    public static IssuedCertificate Issue(CertificateFolder folder, IEnumerable<string> hosts, int days, DateTimeOffset now)
    {
        string[] names = [.. Loopback.Concat(EarlierNames(folder)).Concat(hosts).Distinct(StringComparer.OrdinalIgnoreCase)];
        var alternativeNames = AlternativeNames(names);
        Directory.CreateDirectory(folder.Root);
        var newAuthority = !File.Exists(folder.Authority);
        using var authority = newAuthority ? CreateAuthority(folder, now) : LoadAuthority(folder, now);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=SweepCluster node", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([ServerAuthentication, ClientAuthentication], false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
        request.CertificateExtensions.Add(alternativeNames);
        var from = new[] { now - Backdating, authority.NotBefore }.Max();
        var until = new[] { now.AddDays(days), authority.NotAfter }.Min();
        using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        WriteSecret(folder.Key, key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(folder.Certificate, certificate.ExportCertificatePem() + "\n");
        if (!File.Exists(folder.Token))
        {
            WriteSecret(folder.Token, ApiToken.Random().Secret);
        }

        return new(names, until, newAuthority);
    }

    /// <summary>Copies what a node needs, which is all but the key that signs certificates.</summary>
    internal static void CopyForNodes(CertificateFolder from, CertificateFolder to)
    {
        Directory.CreateDirectory(to.Root);
        File.Copy(from.Authority, to.Authority, overwrite: true);
        File.Copy(from.Certificate, to.Certificate, overwrite: true);
        WriteSecret(to.Key, File.ReadAllText(from.Key).TrimEnd());
        WriteSecret(to.Token, File.ReadAllText(from.Token).TrimEnd());
    }

    private static X509Certificate2 CreateAuthority(CertificateFolder folder, DateTimeOffset now)
    {
        if (File.Exists(folder.AuthorityKey))
        {
            throw new SetupException($"{folder.AuthorityKey} has no ca.crt beside it. Put that back, or use an empty folder.");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var name = $"CN=SweepCluster authority {RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        var request = new CertificateRequest(name, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        var authority = request.CreateSelfSigned(now - Backdating, now.AddDays(LongestDays));
        WriteSecret(folder.AuthorityKey, key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(folder.Authority, authority.ExportCertificatePem() + "\n");
        return authority;
    }

    private static X509Certificate2 LoadAuthority(CertificateFolder folder, DateTimeOffset now)
    {
        if (!File.Exists(folder.AuthorityKey))
        {
            throw new SetupException(
                $"{folder.Authority} has no ca.key beside it, so it cannot sign. Run this where the key is kept, or use an empty folder.");
        }

        var certificate = CertificateFolder.Read(
            folder.Authority, "the authority's certificate", text => X509Certificate2.CreateFromPem(text).ExportCertificatePem());
        var authority = CertificateFolder.Read(
            folder.AuthorityKey, "the key of ca.crt", key => X509Certificate2.CreateFromPem(certificate, key));
        return authority.NotAfter > now
            ? authority
            : throw new SetupException($"{folder.Authority} has expired. Make a new authority in an empty folder.");
    }

    private static string[] EarlierNames(CertificateFolder folder) => !File.Exists(folder.Certificate)
        ? []
        : CertificateFolder.Read(folder.Certificate, "the node's certificate", text =>
        {
            using var earlier = X509Certificate2.CreateFromPem(text);
            return earlier.Extensions.OfType<X509SubjectAlternativeNameExtension>()
                .SelectMany(names => names.EnumerateDnsNames().Concat(names.EnumerateIPAddresses().Select(ip => ip.ToString())))
                .ToArray();
        });

    private static X509Extension AlternativeNames(string[] names)
    {
        var builder = new SubjectAlternativeNameBuilder();
        foreach (var name in names)
        {
            switch (Uri.CheckHostName(name.StartsWith("*.", StringComparison.Ordinal) ? $"any{name[1..]}" : name))
            {
                case UriHostNameType.Dns:
                    builder.AddDnsName(name);
                    break;
                case UriHostNameType.IPv4 or UriHostNameType.IPv6:
                    builder.AddIpAddress(IPAddress.Parse(name));
                    break;
                default:
                    throw new SetupException($"'{name}' is no host name or IP address. Give it without a scheme or port.");
            }
        }

        return builder.Build();
    }

    /// <summary>The file is its owner's alone from the moment that it exists.</summary>
    private static void WriteSecret(string path, string text)
    {
        File.Delete(path);
        using var writer = new StreamWriter(CreateForOwner(path));
        writer.Write(text + "\n");
    }

    private static FileStream CreateForOwner(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            return new(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = OwnerOnly });
        }

        using var owner = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new(owner.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, 4096, FileOptions.None, security);
    }
}

public sealed record IssuedCertificate(IReadOnlyList<string> Names, DateTimeOffset Expires, bool NewAuthority);
