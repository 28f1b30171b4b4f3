using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace SweepCluster.Cluster.Postgres;

/// <summary>
/// TLS by libpq's rules. Npgsql is told only whether to encrypt, and the server is checked here: Npgsql would not check it below
/// <c>verify-ca</c>, and would trust the machine's authorities where libpq trusts none.
/// </summary>
internal sealed class PostgresTls
{
    private const string SystemRoots = "system";

    private static readonly string[] Versions = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

    private readonly Parameters parameters;
    private readonly List<Server> servers;
    private readonly string mode;
    private readonly SslProtocols protocols;

    /// <summary>A file of authorities, <see cref="SystemRoots"/>, or null if any certificate will do.</summary>
    private readonly string? roots;

    /// <param name="fallsBackOnSystem">Whether the machine's authorities stand in for a missing file, as in Npgsql's own form.</param>
    /// <exception cref="FormatException">The settings contradict each other, or ask for a check that cannot be made.</exception>
    public PostgresTls(Parameters parameters, List<Server> servers, bool fallsBackOnSystem)
    {
        this.parameters = parameters;
        this.servers = servers;
        protocols = ReadProtocols();
        mode = ReadMode();
        if (mode == "disable")
        {
            return;
        }

        roots = FindRoots(fallsBackOnSystem);
        RefuseRevocationLists();
        if (mode == "verify-full" && servers.GroupBy(server => server.Address).Any(same => !HaveOneName(same)))
        {
            throw parameters.Refuse("hostaddr", "needs one host for each address, since sslmode=verify-full checks that name");
        }
    }

    private bool IsDirect => parameters["sslnegotiation"] == "direct";

    /// <exception cref="FormatException">The client's certificate cannot be used.</exception>
    public void Configure(NpgsqlConnectionStringBuilder settings)
    {
        settings.SslMode = mode switch
        {
            "disable" => SslMode.Disable,
            "allow" => SslMode.Allow,
            "prefer" => SslMode.Prefer,
            _ => SslMode.Require,
        };
        settings.SslNegotiation = IsDirect && mode != "disable" ? SslNegotiation.Direct : SslNegotiation.Postgres;
        if (mode != "disable" && parameters["sslcertmode"] != "disable")
        {
            ClientCertificate.Configure(settings, parameters);
        }
    }

    /// <summary>Sets up one handshake. The authorities are read anew each time, so that they can be replaced while a node runs.</summary>
    public void Configure(SslClientAuthenticationOptions options, bool checksRevocation)
    {
        var name = servers.Find(server => server.Address == options.TargetHost?.Trim('[', ']'))?.Name;
        options.TargetHost = (parameters["sslsni"] ?? "1").StartsWith('1') ? name ?? "" : "";
        options.EnabledSslProtocols = protocols;
        options.ClientCertificateContext = parameters["sslcertmode"] == "disable" ? null : options.ClientCertificateContext;
        options.CertificateChainPolicy = new()
        {
            RevocationMode = checksRevocation && roots is not null ? X509RevocationMode.Online : X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        if (roots is not (null or SystemRoots))
        {
            options.CertificateChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            options.CertificateChainPolicy.CustomTrustStore.AddRange(LoadRoots(roots));
        }

        options.RemoteCertificateValidationCallback = (stream, certificate, _, errors) =>
            Fault((SslStream)stream, certificate as X509Certificate2, errors, name) is { } fault
                ? throw new AuthenticationException(fault)
                : true;
    }

    private static bool HaveOneName(IEnumerable<Server> servers) => servers.Select(server => server.Name).Distinct().ToList() is [not null];

    private static X509Certificate2Collection LoadRoots(string path)
    {
        if (ClientCertificate.IsPkcs12(path))
        {
            return X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password: null);
        }

        var loaded = new X509Certificate2Collection();
        loaded.ImportFromPemFile(path);
        return loaded;
    }

    private static bool HoldsRoots(string path)
    {
        try
        {
            return LoadRoots(path).Count > 0;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    private string? Fault(SslStream stream, X509Certificate2? certificate, SslPolicyErrors errors, string? name)
    {
        if (IsDirect && stream.NegotiatedApplicationProtocol != new SslApplicationProtocol("postgresql"))
        {
            return "With sslnegotiation=direct the server must agree to the protocol 'postgresql', and it did not.";
        }

        if (roots is not null && (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) != SslPolicyErrors.None)
        {
            return $"Its certificate is out of date, or not signed by an authority of sslrootcert ({roots}).";
        }

        return mode == "verify-full" && (name is null || !CertificateNames.Include(certificate!, name))
            ? $"Its certificate is not for the name {name}, which sslmode=verify-full asks for."
            : null;
    }

    private string ReadMode()
    {
        var trustsSystem = parameters["sslrootcert"] == SystemRoots;
        var asked = parameters["sslmode"] ?? (trustsSystem ? "verify-full" : "prefer");
        if (trustsSystem && asked != "verify-full")
        {
            throw parameters.Refuse("sslmode", "should be verify-full with sslrootcert=system, since those authorities sign for anyone");
        }

        if (IsDirect && asked is "disable" or "allow" or "prefer")
        {
            throw parameters.Refuse("sslnegotiation", "can be direct only if sslmode is require, verify-ca or verify-full");
        }

        // libpq never encrypts a Unix socket.
        return servers.TrueForAll(server => server.IsSocket) ? "disable" : asked;
    }

    /// <summary>A file that exists is used in every mode.</summary>
    private string? FindRoots(bool fallsBackOnSystem)
    {
        var named = parameters["sslrootcert"];
        var path = named ?? UserFiles.OfTls("root.crt");
        if (path == SystemRoots)
        {
            return SystemRoots;
        }

        if (Path.Exists(path))
        {
            return HoldsRoots(path) ? path : throw parameters.Refuse("sslrootcert", $"has no certificate as PEM in {path}");
        }

        if (mode is not ("verify-ca" or "verify-full"))
        {
            return null;
        }

        return fallsBackOnSystem && named is null
            ? SystemRoots
            : throw parameters.Refuse(
                "sslrootcert",
                $"is missing: sslmode={mode} needs the file {path}. Name another, or trust this machine's with sslrootcert=system");
    }

    private void RefuseRevocationLists()
    {
        const string Unsupported = "is not supported, since no list of revoked certificates can be checked";
        if (roots is null or SystemRoots)
        {
            return;
        }

        if (parameters["sslcrldir"] is not null)
        {
            throw parameters.Refuse("sslcrldir", Unsupported);
        }

        var list = parameters["sslcrl"] ?? UserFiles.OfTls("root.crl");
        if (File.Exists(list))
        {
            throw parameters.Refuse("sslcrl", $"{Unsupported}, and there is one in {list}");
        }
    }

#pragma warning disable CA5398 // The user chooses the versions.
    /// <summary>Versions before 1.2 are never offered.</summary>
    private SslProtocols ReadProtocols()
    {
        var lowest = ReadVersion("ssl_min_protocol_version") ?? "TLSv1.2";
        return (lowest, ReadVersion("ssl_max_protocol_version") ?? "TLSv1.3") switch
        {
            ("TLSv1.3", "TLSv1.3") => SslProtocols.Tls13,
            (_, "TLSv1.3") => SslProtocols.Tls12 | SslProtocols.Tls13,
            (not "TLSv1.3", "TLSv1.2") => SslProtocols.Tls12,
            _ => throw parameters.Refuse("ssl_max_protocol_version", "should be at least TLSv1.2 and ssl_min_protocol_version"),
        };
    }
#pragma warning restore CA5398

    private string? ReadVersion(string keyword)
    {
        if (parameters[keyword] is not { } given)
        {
            return null;
        }

        return Array.Find(Versions, version => version.Equals(given, StringComparison.OrdinalIgnoreCase))
            ?? throw parameters.Refuse(keyword, $"has a bad value. It should be one of {string.Join(", ", Versions)}");
    }
}
