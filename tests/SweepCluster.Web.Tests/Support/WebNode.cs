using System.Security.Cryptography.X509Certificates;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Web.Tests.Support;

/// <summary>A node in this process that coordinates and computes, with its API and dashboard on loopback.</summary>
public class WebNode : IAsyncLifetime
{
    private readonly TempFolder folder = new();
    private ApiServer? server;

    public WebNode() => Node = new(new() { Database = Database.Sqlite(folder.Path("sweeps.db")), Threads = 1 });

    public SweepNode Node { get; }

    public string Url => server!.Url;

    /// <summary>A client that the node admits.</summary>
    public HttpClient Http { get; private set; } = null!;

    protected virtual ApiOptions Options => new(Port: 0);

    protected string Folder => folder.Root;

    public virtual HttpClient NewClient() => new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Url) };

    public virtual async ValueTask InitializeAsync()
    {
        server = await new WebExtension(Node, Options).ServeAsync();
        await Node.StartAsync();
        await Node.Service.ListAsync();
        Http = NewClient();
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await Node.DisposeAsync();
        await server!.DisposeAsync();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }
}

/// <summary>The same, with the TLS and the token of <c>sweep certs</c>.</summary>
public sealed class SecuredWebNode : WebNode
{
    public CertificateFolder Certificates => new(Path.Combine(Folder, "certs"));

    public string Secret => File.ReadAllText(Certificates.Token).Trim();

    protected override ApiOptions Options =>
        new(Port: 0) { Certificate = NodeCertificates.Load(Certificates).Certificate, Token = ApiToken.Load(Certificates.Token) };

    /// <summary>A client that trusts the node, and has no token.</summary>
    public override HttpClient NewClient()
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.ImportFromPemFile(Certificates.Authority);
        return new(new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = policy } })
        {
            BaseAddress = new(Url),
        };
    }

    public override async ValueTask InitializeAsync()
    {
        CertificateMaker.Issue(Certificates, [], 1, DateTimeOffset.UtcNow);
        await base.InitializeAsync();
        Http.DefaultRequestHeaders.Authorization = new("Bearer", Secret);
    }
}
