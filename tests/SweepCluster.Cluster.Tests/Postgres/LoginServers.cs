using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Postgres;

/// <summary>
/// A server with TLS and one without, and the files of their clients. Each user logs in by another method. The certificate is for
/// <c>localhost</c> and <c>*.db.test</c>, and comes from <c>ca.crt</c> through an intermediate.
/// </summary>
internal sealed partial class LoginServers : IDisposable
{
    private const string Password = "login-secret";

    private const string Users = $"""
        CREATE USER clear SUPERUSER PASSWORD '{Password}'; CREATE USER scram PASSWORD '{Password}';
        CREATE USER tlsonly PASSWORD '{Password}'; CREATE USER plainonly PASSWORD '{Password}'; CREATE USER odd PASSWORD 'a:b\c';
        CREATE USER trusted; CREATE USER certified SUPERUSER;
        SET password_encryption = md5; CREATE USER hashed PASSWORD '{Password}';
        """;

    private const string PlainRules = """
        local all all password
        host all clear,odd 127.0.0.1/32 password
        host all scram 127.0.0.1/32 scram-sha-256
        host all hashed 127.0.0.1/32 md5
        host all trusted 127.0.0.1/32 trust
        hostnossl all plainonly 127.0.0.1/32 password

        """;

    private const string TlsRules = """
        hostssl all tlsonly 127.0.0.1/32 password
        hostssl all certified 127.0.0.1/32 cert

        """;

    private readonly TempFolder files = new();
    private readonly PostgresServer tls = new();
    private readonly PostgresServer plain = new();
    private readonly int deadPort = FreePort.Take();

    public LoginServers()
    {
        using var authority = Certify("authority", issuer: null);
        using var intermediate = Certify("intermediate", authority);
        using var server = Certify("server.test", intermediate, "localhost", "*.db.test");
        tls.Write("server.crt", $"{server.ExportCertificatePem()}\n{intermediate.ExportCertificatePem()}");
        tls.Write("server.key", KeyOf(server));
        tls.Write("ca.crt", authority.ExportCertificatePem());
        Configure(tls, "ssl = on\nssl_ca_file = 'ca.crt'", PlainRules + TlsRules);
        Configure(plain, "", PlainRules);
        WriteCertificates(authority, intermediate);
        WriteLogins();
    }

    public int MajorVersion => tls.MajorVersion;

    /// <summary>How often a server has been given a password or a proof of one, right or wrong.</summary>
    public int Logins => Login().Count(tls.Log + plain.Log);

    /// <summary>Replaces the marks of a case with ports, folders and the password.</summary>
    public string Fill(string text) => text
        .Replace("$TLS", $"host=localhost port={tls.Port} dbname=postgres")
        .Replace("$PLAIN", $"host=localhost port={plain.Port} dbname=postgres")
        .Replace("$tls", $"{tls.Port}")
        .Replace("$plain", $"{plain.Port}")
        .Replace("$dead", $"{deadPort}")
        .Replace("$socket", tls.SocketFolder)
        .Replace("$password", Password)
        .Replace("~", files.Root);

    /// <summary>What psql prints for a query, or null if it refuses to connect. It has this process's variables.</summary>
    public static string? AskPsql(string database, string query)
    {
        using var psql = Process.Start(new ProcessStartInfo(PostgresServer.Psql, ["-XAtw", "-d", database, "-c", query])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var output = psql.StandardOutput.ReadToEnd();
        psql.WaitForExit();
        return psql.ExitCode == 0 ? output.Trim() : null;
    }

    public void Dispose()
    {
        tls.Dispose();
        plain.Dispose();
        files.Dispose();
    }

    private static void Configure(PostgresServer server, string settings, string rules)
    {
        server.Query(server.Url, Users);
        server.Write("postgresql.auto.conf", $"log_connections = on\nlc_messages = 'C'\n{settings}\n");
        server.Write("pg_hba.conf", rules);
        server.Restart();
    }

    /// <summary>A certificate without host names is an authority's, unless it is the user's.</summary>
    private static X509Certificate2 Certify(string name, X509Certificate2? issuer, params string[] hosts)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(hosts is [] && name != "certified", false, 0, true));
        if (hosts.Length > 0)
        {
            var names = new SubjectAlternativeNameBuilder();
            Array.ForEach(hosts, names.AddDnsName);
            request.CertificateExtensions.Add(names.Build());
        }

        if (issuer is null)
        {
            return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        }

        using var signed = request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [1, .. RandomNumberGenerator.GetBytes(8)]);
        return signed.CopyWithPrivateKey(key);
    }

    private static string KeyOf(X509Certificate2 certificate) => certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();

    private void WriteCertificates(X509Certificate2 authority, X509Certificate2 intermediate)
    {
        using var stranger = Certify("stranger", issuer: null);
        using var client = Certify("certified", authority);
        var revoked = new CertificateRevocationListBuilder();
        revoked.AddEntry(intermediate);
        var issuer = X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, false, includeIssuerAndSerial: true);
        var signer = X509SignatureGenerator.CreateForECDsa(authority.GetECDsaPrivateKey()!);
        var list = revoked.Build(authority.SubjectName, signer, 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256, issuer);
        var encryption = new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1);

        Write(authority.ExportCertificatePem(), "ca.crt", "trusting/.postgresql/root.crt", "revoking/.postgresql/root.crt");
        Write(intermediate.ExportCertificatePem(), "intermediate.crt");
        Write(stranger.ExportCertificatePem(), "stranger.crt", "misled/.postgresql/root.crt");
        Write($"{stranger.ExportCertificatePem()}\n{authority.ExportCertificatePem()}", "both.crt");
        Write(PemEncoding.WriteString("X509 CRL", list), "revoked.crl", "revoking/.postgresql/root.crl");
        Write(client.ExportCertificatePem(), "client.crt", "certified/.postgresql/postgresql.crt");
        Write(KeyOf(client), "client.key", "open-client.key", "certified/.postgresql/postgresql.key");
        Write(client.GetECDsaPrivateKey()!.ExportEncryptedPkcs8PrivateKeyPem("phrase", encryption), "encrypted.key");
        Write("no certificate", "junk");
    }

    private void WriteLogins()
    {
        Write(
            """
            #localhost:*:*:*:comment
            localhost:$plain:*:clear:$password
            a.db.test:$tls:postgres:clear:$password:ignored
            *:*:*:odd:a\:b\\c
            *:*:*:odd:later
            """,
            "pgpass",
            "open-pgpass",
            "passwords/.pgpass");
        Write(
            """
            # The first value of a keyword counts.
            [strict]
              host=localhost
            port=$tls
            dbname=postgres
            user=clear
            sslmode=verify-full
            sslmode=disable
            sslrootcert=~/ca.crt

            [encrypted]
            sslmode=require
            [spaced]
            sslmode = require
            [nested]
            service=encrypted
            """,
            "services",
            "system/pg_service.conf",
            "served/.pg_service.conf");
    }

    /// <summary>A file is private unless its name says that it is open.</summary>
    private void Write(string text, params string[] names)
    {
        foreach (var name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(files.Path(name))!);
            var path = files.Write(name, Fill(text) + "\n");
            if (!OperatingSystem.IsWindows())
            {
                var others = name.StartsWith("open-", StringComparison.Ordinal) ? UnixFileMode.OtherRead : UnixFileMode.None;
                File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | others);
            }
        }
    }

    [GeneratedRegex("connection authenticated: identity|password authentication failed")]
    private static partial Regex Login();
}
