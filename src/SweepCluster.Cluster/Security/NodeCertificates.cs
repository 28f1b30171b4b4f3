using System.Security.Cryptography.X509Certificates;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Security;

/// <summary>Reads what a node shows to its peers and clients, and whom it believes.</summary>
public static class NodeCertificates
{
    /// <exception cref="SetupException">A file is missing or wrong, or peers would refuse the certificate.</exception>
    public static NodeTls Load(CertificateFolder folder)
    {
        var authority = Authority.Load(folder.Authority);
        using var certificate = CertificateFolder.Read(
            folder.Certificate, "the node's certificate", text => X509Certificate2.CreateFromPem(text));
        if (certificate.NotAfter < DateTime.Now)
        {
            throw new SetupException(
                $"{folder.Certificate} expired on {certificate.NotAfter:yyyy-MM-dd}. Run `sweep certs` again to renew it.");
        }

        if (!authority.Trusts(certificate))
        {
            throw new SetupException(
                $"{folder.Certificate} is not signed by {folder.Authority}, or is not valid yet. Copy both from one run of `sweep certs`.");
        }

        using var withKey = CertificateFolder.Read(
            folder.Key, "the key of tls.crt", key => X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), key));

        // Windows cannot use a key for TLS until it has been through PKCS #12.
        return new(X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), password: null), authority.Roots);
    }
}
