using System.Globalization;
using System.Text.RegularExpressions;

namespace SweepCluster.Testing;

/// <summary>A <c>sweep node</c> on loopback that keeps its ports and options when it is started again.</summary>
public sealed class NodeProcess : IDisposable
{
    private readonly SweepStart _how;
    private readonly string[] _arguments;
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    public NodeProcess(SweepStart how, int port, params string[] arguments)
    {
        (_how, Address, Url) = (how, $"127.0.0.1:{port}", $"http://127.0.0.1:{FreePort.Take()}");
        _arguments = ["node", "--port", $"{port}", "--api-port", $"{new Uri(Url).Port}", .. arguments];
        Process = SweepProcess.Start(_how, _arguments);
    }

    public string Address { get; }

    public string Url { get; }

    public SweepProcess Process { get; private set; }

    public void Restart()
    {
        Process.Dispose();
        Process = SweepProcess.Start(_how, _arguments);
    }

    /// <summary>The status of a GET, or 0 if nothing answers.</summary>
    public async Task<int> ProbeAsync(string route)
    {
        try
        {
            using var response = await _http.GetAsync(Url + route);
            return (int)response.StatusCode;
        }
        catch (HttpRequestException)
        {
            return 0;
        }
    }

    public Task UntilReadyAsync() => Process.WaitUntilAsync("becoming ready", async () => await ProbeAsync("/readyz") == 200);

    public async Task<double> MetricAsync(string name)
    {
        var line = Regex.Match(await _http.GetStringAsync($"{Url}/metrics"), $@"^{name} (\S+)$", RegexOptions.Multiline);
        return double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    /// <summary>Waits until it has computed tiles and holds a lease on more.</summary>
    public Task UntilComputingAsync() => Process.WaitUntilAsync(
        "computing", async () => await MetricAsync("sweep_worker_tiles_total") > 0 && await MetricAsync("sweep_worker_leases") > 0);

    public void Dispose()
    {
        Process.Dispose();
        _http.Dispose();
    }
}
