using System.Diagnostics;
using System.Net.NetworkInformation;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Web.Tests.Support;

/// <summary>nginx on loopback, with the configuration that the manual prints.</summary>
internal sealed class Nginx : IDisposable
{
    private const string Program = "/usr/sbin/nginx";

    private readonly TempFolder folder = new();
    private Process? process;

    public Nginx()
    {
        Repository.Require(File.Exists(Program), "nginx");
        CertificateMaker.Issue(Certificates, [], 1, DateTimeOffset.UtcNow);
    }

    public int Port { get; } = FreePort.Take();

    public CertificateFolder Certificates => new(folder.Path("certs"));

    /// <param name="edit">Changes the server's block, after its addresses and files have been swapped.</param>
    public async Task StartAsync(string nodeUrl, Func<string, string> edit)
    {
        var server = Regex.Match(File.ReadAllText(Repository.Path("docs", "cluster.md")), "```nginx\n(.*?)```", RegexOptions.Singleline)
            .Groups[1].Value
            .Replace("listen 443", $"listen 127.0.0.1:{Port}")
            .Replace("http://127.0.0.1:7480", nodeUrl)
            .Replace("/etc/ssl/example.org.crt", Certificates.Certificate)
            .Replace("/etc/ssl/example.org.key", Certificates.Key);
        string[] kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var configuration = folder.Write("nginx.conf", $$"""
            {{(Environment.IsPrivilegedProcess ? "user root;" : "")}}
            daemon off; master_process off; pid nginx.pid; events {}
            http {
              access_log off; {{string.Concat(kinds.Select(kind => $"{kind}_temp_path {kind};"))}}
              {{edit(server)}}
            }
            """);
        process = Process.Start(Program, ["-p", folder.Root, "-e", folder.Path("error.log"), "-c", configuration]);
        while (!IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(listener => listener.Port == Port))
        {
            Assert.False(process.HasExited, process.HasExited ? File.ReadAllText(folder.Path("error.log")) : null);
            await Task.Delay(20, Token);
        }
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }
}
