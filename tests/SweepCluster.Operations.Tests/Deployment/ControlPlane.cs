using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Deployment;

/// <summary>A real Kubernetes API server, with etcd and the controllers, on loopback. It has no kubelet, so no pod is ever run.</summary>
internal sealed class ControlPlane : IDisposable
{
    private const string Controllers = "statefulset,deployment,replicaset,serviceaccount,endpointslice,disruption";

    private readonly TempFolder folder = new();
    private readonly List<Process> processes = [];
    private readonly ConcurrentQueue<string> log = new();

    private string Config => folder.Path("kubeconfig");

    public async Task StartAsync()
    {
        Array.ForEach(["etcd", "kube-apiserver", "kube-controller-manager", "kubectl"], RequireProgram);
        var certificates = new CertificateFolder(folder.Path("certs"));
        CertificateMaker.Issue(certificates, [], days: 1, DateTimeOffset.UtcNow);
        var token = RandomNumberGenerator.GetHexString(32);
        var store = $"http://127.0.0.1:{FreePort.Take()}";
        var port = FreePort.Take();
        folder.Write("kubeconfig", $$"""
            apiVersion: v1
            kind: Config
            current-context: test
            clusters: [{ name: test, cluster: { server: "https://127.0.0.1:{{port}}", certificate-authority: {{certificates.Authority}} } }]
            users: [{ name: test, user: { token: "{{token}}" } }]
            contexts: [{ name: test, context: { cluster: test, user: test, namespace: sweep } }]
            """);

        Start(
            "etcd", $"--data-dir={folder.Path("etcd")}", $"--listen-client-urls={store}", $"--advertise-client-urls={store}",
            $"--listen-peer-urls=http://127.0.0.1:{FreePort.Take()}", "--unsafe-no-fsync", "--log-level=error");

        // The watch cache needs a newer etcd than conda-forge has.
        Start(
            "kube-apiserver", $"--etcd-servers={store}", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1",
            $"--secure-port={port}", "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.96.0.0/24",
            $"--tls-cert-file={certificates.Certificate}", $"--tls-private-key-file={certificates.Key}",
            $"--token-auth-file={folder.Write("tokens.csv", $"{token},test,test,system:masters")}", "--authorization-mode=RBAC",
            "--service-account-issuer=https://localhost", $"--service-account-key-file={certificates.Certificate}",
            $"--service-account-signing-key-file={certificates.Key}", "--watch-cache=false");
        await UntilAsync("a ready API server", async () => (await TryKubectlAsync("get", "--raw=/readyz")).Code == 0);
        Start(
            "kube-controller-manager", $"--kubeconfig={Config}", $"--controllers={Controllers}", "--secure-port=0", "--leader-elect=false");
    }

    public Task<SweepExit> TryKubectlAsync(params string[] arguments) =>
        TryTool(Repository.Root, "kubectl", [$"--kubeconfig={Config}", $"--cache-dir={folder.Path("cache")}", .. arguments]);

    public async Task<string> KubectlAsync(params string[] arguments) => (await TryKubectlAsync(arguments)).Expect(0).Output;

    /// <summary>The objects of a kind, as the server holds them.</summary>
    public async Task<List<JsonNode>> GetAsync(params string[] arguments) =>
        [.. JsonNode.Parse(await KubectlAsync(["get", .. arguments, "--output=json"]))!["items"]!.AsArray().OfType<JsonNode>()];

    public async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.False(
                clock.Elapsed > TimeSpan.FromMinutes(3) || processes.Exists(process => process.HasExited),
                $"There is no sign of {what}.\n{string.Join('\n', log.TakeLast(30))}");
            await Task.Delay(500, Token);
        }
    }

    public void Dispose()
    {
        foreach (var process in processes)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        folder.Dispose();
    }

    private void Start(string program, params string[] arguments)
    {
        var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        processes.Add(process);
        process.ErrorDataReceived += (_, line) => log.Enqueue($"{program}: {line.Data}");
        process.BeginErrorReadLine();
    }
}
