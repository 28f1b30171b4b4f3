using System.Text.RegularExpressions;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Operations.Tests.Deployment;

/// <summary>Runs a deployment's nodes as processes, from its own arguments and variables. Only addresses and paths change.</summary>
internal sealed class LocalDeployment : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string> swaps = [];
    private readonly List<(SweepProcess Process, string Api)> nodes = [];
    private readonly int apiPort = FreePort.Take();
    private int hosts;

    /// <param name="database">The <c>host:port</c> at which the deployment expects PostgreSQL.</param>
    public LocalDeployment(string database, string certificates)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs all of 127.0.0.0/8 on loopback.");
        Postgres = new();
        Postgres.Query(Postgres.Url, "CREATE DATABASE sweep");
        swaps[database] = $"127.0.0.1:{Postgres.Port}";
        swaps[certificates] = Certificates.Root;
        swaps["7470"] = $"{FreePort.Take()}";
        swaps["7480"] = $"{apiPort}";
    }

    public PostgresServer Postgres { get; }

    public CertificateFolder Certificates => new(folder.Path("certs"));

    /// <summary>Gives a name, as the platform's DNS would serve it, a loopback address of its own.</summary>
    public string Address(string name) => swaps[name] = $"127.0.0.{++hosts + 1}";

    public string[] Swap(IEnumerable<string> texts) => [.. texts.Select(text => Swap(text, "0.0.0.0"))];

    /// <param name="address">The machine's or container's, which stands in for its "every address" too.</param>
    public void Start(string address, IEnumerable<string> arguments, Dictionary<string, string> variables)
    {
        var environment = variables.ToDictionary(variable => variable.Key, variable => Swap(variable.Value, address));
        var process = SweepProcess.Start(new SweepStart { Environment = environment }, [.. arguments.Select(word => Swap(word, address))]);
        nodes.Add((process, $"https://{address}:{apiPort}"));
    }

    /// <summary>
    /// Waits for every node's probe, runs a sweep through the first node, and returns each member's line of <c>nodes</c>.
    /// </summary>
    public async Task<string[]> ProveAsync(string probe)
    {
        await Task.WhenAll(nodes.Select(node => Https.UntilReadyAsync(node.Process, node.Api + probe, Certificates)));
        string[] access = ["--cluster", nodes[0].Api, "--certs", Certificates.Root];
        (await Sweep(["run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), .. access])).Expect(0);
        var members = (await Sweep(["nodes", .. access])).Expect(0).Output.TrimEnd().Split('\n')[1..];
        Assert.Equal(nodes.Count, members.Count(line => line.Contains(" up ", StringComparison.Ordinal)));
        return members;
    }

    public void Dispose()
    {
        foreach (var (process, api) in nodes)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"--- {api}\n{process.Error}");
            process.Dispose();
        }

        Postgres.Dispose();
        folder.Dispose();
    }

    /// <summary>Swaps whole words only, so a misspelt name or port stays as it is, and fails.</summary>
    private string Swap(string text, string address) => Regex.Replace(
        text.Replace("0.0.0.0", address, StringComparison.Ordinal),
        $@"(?<![\w.-])({string.Join('|', swaps.Keys.Select(Regex.Escape))})(?![\w.-])",
        match => swaps[match.Value]);
}
