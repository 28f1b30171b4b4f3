namespace SweepCluster.Testing;

/// <summary>A cluster of real processes on loopback, each of which computes on one thread.</summary>
/// <param name="database">As <c>--db</c> takes it.</param>
public sealed class ProcessCluster(string database, SweepStart? how = null) : IDisposable
{
    private readonly List<NodeProcess> _coordinators = [];
    private readonly List<NodeProcess> _workers = [];
    private string _seeds = "";

    public IReadOnlyList<NodeProcess> Coordinators => _coordinators;

    /// <summary>The nodes that are only workers.</summary>
    public IReadOnlyList<NodeProcess> Workers => _workers;

    public IReadOnlyList<NodeProcess> Nodes => [.. _coordinators, .. _workers];

    /// <summary>For <c>--cluster</c>.</summary>
    public string Urls => string.Join(',', _coordinators.Select(node => node.Url));

    /// <summary>Starts them all at once. They are workers too, unless the arguments say otherwise.</summary>
    public void StartCoordinators(int count, params string[] arguments)
    {
        var ports = Enumerable.Range(0, count).Select(_ => FreePort.Take()).ToList();
        _seeds = string.Join(',', ports.Select(port => $"127.0.0.1:{port}"));
        _coordinators.AddRange(ports.Select(port => Start(port, ["--db", database, .. arguments])));
    }

    public NodeProcess StartWorker(params string[] arguments)
    {
        _workers.Add(Start(FreePort.Take(), ["--role", "worker", .. arguments]));
        return _workers[^1];
    }

    public Task UntilReadyAsync() => Task.WhenAll(Nodes.Select(node => node.UntilReadyAsync()));

    public void Dispose()
    {
        foreach (var node in Nodes)
        {
            node.Dispose();
        }
    }

    /// <summary>Every node's log.</summary>
    public override string ToString() => string.Concat(Nodes.Select(node => $"--- {node.Address}\n{node.Process.Error}"));

    private NodeProcess Start(int port, string[] arguments) => new(how ?? new(), port, ["--join", _seeds, "--threads", "1", .. arguments]);
}
