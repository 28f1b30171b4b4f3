using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace SweepCluster.Cluster.Postgres;

/// <summary>Finds the certificate that a node shows its database, and checks it as libpq does. Npgsql then loads it.</summary>
internal static class ClientCertificate
{
    /// <exception cref="FormatException">The certificate or its key is missing, unreadable or open to others.</exception>
    public static void Configure(NpgsqlConnectionStringBuilder settings, Parameters parameters)
    {
        var certificate = parameters["sslcert"] ?? UserFiles.OfTls("postgresql.crt");
        if (!File.Exists(certificate))
        {
            // libpq would go on without one, but Npgsql reads the variable by itself and fails on it.
            if (Environment.GetEnvironmentVariable("PGSSLCERT") is not null)
            {
                throw new FormatException("The database's sslcert names no file. Unset PGSSLCERT, or name a certificate.");
            }

            return;
        }

        settings.SslCertificate = certificate;
        if (IsPkcs12(certificate))
        {
            settings.SslPassword = parameters["sslpassword"];
            return;
        }

        var key = settings.SslKey = FindKey(parameters, certificate);
        try
        {
            // libpq ignores a password that the key does not need.
            settings.SslPassword = File.ReadAllText(key).Contains("ENCRYPTED", StringComparison.Ordinal) ? parameters["sslpassword"] : null;
            using var pair = settings.SslPassword is { } password
                ? X509Certificate2.CreateFromEncryptedPemFile(certificate, password, key)
                : X509Certificate2.CreateFromPemFile(certificate, key);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw parameters.Refuse(
                "sslkey",
                $"cannot be used. {key} should be the key of {certificate} as PEM, and if encrypted, PKCS #8 with its sslpassword");
        }
    }

    /// <summary>Npgsql takes such a file wherever libpq takes PEM.</summary>
    public static bool IsPkcs12(string path) => path.EndsWith(".pfx", StringComparison.OrdinalIgnoreCase);

    private static string FindKey(Parameters parameters, string certificate)
    {
        var key = parameters["sslkey"] ?? UserFiles.OfTls("postgresql.key");
        if (!File.Exists(key))
        {
            throw parameters.Refuse("sslkey", $"is missing: there is a certificate {certificate}, but no file {key}");
        }

        return UserFiles.IsPrivateKey(key)
            ? key
            : throw parameters.Refuse("sslkey", $"is open to others. Give {key} mode 600, or 640 if root owns it");
    }
}
