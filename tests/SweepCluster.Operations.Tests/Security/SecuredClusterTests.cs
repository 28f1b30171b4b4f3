using System.Net;
using System.Text;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Security;

/// <summary>Real processes with the files of <c>sweep certs</c>.</summary>
public sealed class SecuredClusterTests(SecuredClusterTests.Secured secured) : IClassFixture<SecuredClusterTests.Secured>
{
    [Fact]
    public async Task A_wrong_or_missing_token_is_refused()
    {
        var wrong = await Sweep("nodes", "--cluster", secured.Url, "--certs", secured.Ours.Root, "--token-file", secured.Theirs.Token);

        Assert.Contains("The token is wrong", wrong.Expect(2).Error);
        foreach (var route in new[] { "/api/v1/sweeps", "/api/v1/nodes", "/metrics", "/elsewhere" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await secured.GetAsync(route));
        }
    }

    [Fact]
    public async Task Probes_need_no_token() =>
        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.OK], [await secured.GetAsync("/healthz"), await secured.GetAsync("/readyz")]);

    [Fact]
    public async Task A_client_believes_only_its_own_authority_and_is_told_when_it_forgets_tls()
    {
        Assert.Contains("not signed by", (await Sweep("nodes", "--cluster", secured.Url, "--certs", secured.Theirs.Root)).Expect(1).Error);
        Assert.Contains("https://", (await Sweep("nodes", "--cluster", secured.Url.Replace("https", "http"))).Expect(1).Error);
    }

    [Fact]
    public async Task A_worker_with_a_foreign_certificate_or_none_stays_out_while_one_of_ours_joins_and_no_secret_is_kept()
    {
        RequireLongTests();
        // It trusts our authority, so only the coordinator's check of its certificate can keep it out.
        using var folder = new TempFolder();
        Array.ForEach(["tls.crt", "tls.key", "token"], name => File.Copy(Path.Combine(secured.Theirs.Root, name), folder.Path(name)));
        folder.Write("ca.crt", File.ReadAllText(secured.Theirs.Authority) + File.ReadAllText(secured.Ours.Authority));
        using var foreign = secured.StartWorker("--certs", folder.Root);
        using var plain = secured.StartWorker();
        await Task.WhenAll(foreign.WaitForAsync("\"level\":\"(warning|error)\""), plain.WaitForAsync("\"level\":\"(warning|error)\""));
        using var ours = secured.StartWorker("--certs", secured.Ours.Root);
        var address = (await ours.WaitForAsync(@"Listening at (\S+)")).Groups[1].Value;

        string[] access = ["--cluster", secured.Url, "--certs", secured.Ours.Root];
        var run = (await Sweep(["run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), .. access])).Expect(0);
        var nodes = (await Sweep(["nodes", .. access])).Expect(0).Output.TrimEnd().Split('\n')[1..].Select(line => line.Split(' ')[0]);

        Assert.Equal(new[] { secured.Address, address }.Order(), nodes.Order());
        var files = Directory.GetFiles(folder.Path("out")).Concat(Directory.GetFiles(secured.Folder.Root, "sweeps.db*"));
        var kept = $"{secured.Node}{ours}{run}" + string.Concat(files.Select(ReadShared));
        Assert.DoesNotContain(File.ReadAllText(secured.Ours.Token).Trim(), kept, StringComparison.Ordinal);
        Assert.DoesNotContain(File.ReadAllLines(secured.Ours.Key)[2], kept, StringComparison.Ordinal);
    }

    private static string ReadShared(string path)
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
        return reader.ReadToEnd();
    }

    /// <summary>A coordinator with TLS that logs all that it can, and the files of a second cluster.</summary>
    public sealed class Secured : IAsyncLifetime
    {
        private readonly int port = FreePort.Take();
        private readonly int apiPort = FreePort.Take();

        public TempFolder Folder { get; } = new();

        public CertificateFolder Ours => new(Folder.Path("ours"));

        public CertificateFolder Theirs => new(Folder.Path("theirs"));

        public string Address => $"127.0.0.1:{port}";

        public string Url => $"https://127.0.0.1:{apiPort}";

        public SweepProcess Node { get; private set; } = null!;

        public SweepProcess StartWorker(params string[] arguments) =>
            SweepProcess.Start(["node", "--role", "worker", "--join", Address, "--threads", "1", .. arguments]);

        /// <summary>With no token.</summary>
        public async Task<HttpStatusCode> GetAsync(string route)
        {
            using var http = Https.Trusting(Ours);
            using var response = await http.GetAsync(Url + route, Token);
            return response.StatusCode;
        }

        public async ValueTask InitializeAsync()
        {
            Array.ForEach([Ours, Theirs], folder => CertificateMaker.Issue(folder, [], days: 90, DateTimeOffset.UtcNow));
            Node = SweepProcess.Start(
                "node", "--role", "coordinator", "--port", $"{port}", "--api-port", $"{apiPort}", "--db", Folder.Path("sweeps.db"),
                "--certs", Ours.Root, "--log-level", "debug");
            await Https.UntilReadyAsync(Node, $"{Url}/readyz", Ours);
        }

        public ValueTask DisposeAsync()
        {
            Node.Dispose();
            Folder.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
