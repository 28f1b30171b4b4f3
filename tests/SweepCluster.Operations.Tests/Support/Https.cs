using System.Security.Cryptography.X509Certificates;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Support;

/// <summary>HTTPS as a supervisor speaks it: with no token.</summary>
internal static class Https
{
    public static HttpClient Trusting(
        CertificateFolder folder, Func<SocketsHttpConnectionContext, CancellationToken, ValueTask<Stream>>? connect = null)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.ImportFromPemFile(folder.Authority);
        return new(
            new SocketsHttpHandler { UseProxy = false, ConnectCallback = connect, SslOptions = { CertificateChainPolicy = policy } });
    }

    public static async Task UntilReadyAsync(SweepProcess node, string probe, CertificateFolder folder)
    {
        using var http = Trusting(folder);
        await node.WaitForAsync("Listening at");
        await node.WaitUntilAsync($"a success from {probe}", async () =>
        {
            using var response = await http.GetAsync(probe, Token);
            return response.IsSuccessStatusCode;
        });
    }
}
