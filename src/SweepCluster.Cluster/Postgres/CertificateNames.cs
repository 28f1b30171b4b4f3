using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace SweepCluster.Cluster.Postgres;

/// <summary>libpq's rule for whether a certificate is a host's. The rule of .NET differs from one OS to another.</summary>
internal static class CertificateNames
{
    private const string CommonName = "2.5.4.3";

    /// <summary>The common name counts only if there is no alternative name of the host's kind, DNS name or IP address.</summary>
    public static bool Include(X509Certificate2 certificate, string host)
    {
        var alternatives = certificate.Extensions.OfType<X509SubjectAlternativeNameExtension>().ToList();
        var names = alternatives.SelectMany(extension => extension.EnumerateDnsNames()).ToList();
        var addresses = alternatives.SelectMany(extension => extension.EnumerateIPAddresses()).ToList();
        var isAddress = IPAddress.TryParse(host, out var address);
        if (isAddress ? addresses.Count == 0 : names.Count == 0)
        {
            names.AddRange(certificate.SubjectName.EnumerateRelativeDistinguishedNames(reversed: false)
                .Where(part => !part.HasMultipleElements && part.GetSingleElementType().Value == CommonName)
                .Select(part => part.GetSingleElementValue() ?? "")
                .Take(1));
        }

        return addresses.Contains(address!) || names.Exists(name => Matches(name, host));
    }

    /// <summary>A leading asterisk stands for one label.</summary>
    private static bool Matches(string name, string host)
    {
        var dot = host.IndexOf('.');
        var pattern = name is ['*', '.', _, ..] && dot > 0 ? host[..dot] + name[1..] : name;
        return pattern.Equals(host, StringComparison.OrdinalIgnoreCase);
    }
}
