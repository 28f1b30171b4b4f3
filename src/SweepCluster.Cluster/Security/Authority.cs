using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SweepCluster.Cluster.Security;

/// <summary>The certificate authority of one cluster. It alone is trusted: the machine's own roots are not.</summary>
public sealed class Authority
{
    internal Authority(X509Certificate2Collection roots) => Roots = roots;

    internal X509Certificate2Collection Roots { get; }

    /// <summary>Reads a PEM file. It may hold several authorities, as it does while one replaces another.</summary>
    /// <exception cref="SetupException">The file is missing or holds no certificate.</exception>
    public static Authority Load(string path) => CertificateFolder.Read(path, "the authority's certificate", text =>
    {
        var roots = new X509Certificate2Collection();
        roots.ImportFromPem(text);
        return roots.Count > 0 ? new Authority(roots) : throw new CryptographicException();
    });

    /// <summary>Whether the authority signed the certificate, and both are in date.</summary>
    public bool Trusts(X509Certificate2? certificate)
    {
        using var chain = new X509Chain { ChainPolicy = Policy() };
        return certificate is not null && chain.Build(certificate);
    }

    internal X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,

            // A stranger's certificate must not make us fetch a URL of its choosing.
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(Roots);
        return policy;
    }
}
