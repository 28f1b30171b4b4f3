using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Nodes;

/// <summary>Real nodes in this process, on loopback, that run toy sweeps. It keeps all that they log.</summary>
internal sealed class TestCluster : IAsyncDisposable, ILoggerFactory, ILogger
{
    private readonly ConcurrentBag<SweepNode> nodes = [];
    private readonly TempFolder folder = new();

    /// <summary>Only nodes whose options come from <see cref="Held"/> heed it.</summary>
    public Gate Gate { get; } = new();

    public ConcurrentQueue<(LogLevel Level, string Text)> Logged { get; } = new();

    public IEnumerable<string> Warnings => Logged.Where(line => line.Level >= LogLevel.Warning).Select(line => line.Text);

    public string DatabasePath => folder.Path("sweep.db");

    public NodeOptions Local => NodeOptions.Local(DatabasePath) with { Threads = 2 };

    public NodeOptions Coordinator => new() { Roles = NodeRoles.Coordinator, Database = Database.Sqlite(DatabasePath), Threads = 2 };

    public static NodeOptions WorkerOf(SweepNode seed) => new() { Roles = NodeRoles.Worker, Seeds = [seed.Address], Threads = 1 };

    /// <summary>The options of a node that computes only so many tiles of a toy's first phase, until the gate is opened.</summary>
    public NodeOptions Held(NodeOptions options, long tiles)
    {
        Gate.ShutAfter("search", tiles);
        return options with { GateFile = Gate.File };
    }

    public Task<SweepNode> StartAsync(NodeOptions options, string fingerprint = ToySource.Fingerprint, Action<long>? onTile = null) =>
        StartAsync(new SweepNode(options, this, () => ToySource.Create(fingerprint, onTile)));

    public async Task<SweepNode> StartAsync(SweepNode node)
    {
        nodes.Add(node);
        await node.StartAsync();
        return node;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask()));
        folder.Dispose();
        Gate.Dispose();
    }

    void IDisposable.Dispose()
    {
    }

    ILogger ILoggerFactory.CreateLogger(string categoryName) => this;

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var text = $"{formatter(state, exception)}{exception}";
        Logged.Enqueue((logLevel, text));
        output?.WriteLine($"{DateTime.UtcNow:mm:ss.fff} {logLevel} {text}");
    }

    private readonly ITestOutputHelper? output = TestContext.Current.TestOutputHelper;
}

/// <summary>What tests ask of a node, each with a deadline that only a fault reaches.</summary>
internal static class NodeRequests
{
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(120);

    public static async Task<string> SubmitAsync(this SweepNode node, ToySweep toy) =>
        (await RetryAsync(() => node.Service.SubmitAsync(toy.Write(), new()), _ => true)).Id;

    public static Task<SweepStatus> UntilAsync(this SweepNode node, string id, Func<SweepStatus, bool> reached) =>
        RetryAsync(() => node.Service.StatusAsync(id), reached);

    public static Task UntilReadyAsync(this SweepNode node) => RetryAsync(() => node.WhyNotReadyAsync(), reason => reason is null);

    /// <summary>Waits for the sweep to end, and checks that it gave the answer of a plain run.</summary>
    public static async Task<SweepStatus> FinishesAsync(this SweepNode node, string id, ToySweep toy)
    {
        var status = await RetryAsync(() => node.Service.WaitAsync(id, TimeSpan.FromSeconds(2)), status => status.HasEnded);
        Assert.Equal((SweepState.Finished, null), (status.State, status.Failure));
        Assert.Equal(Serial.Tally(toy with { TileMilliseconds = 0 }).Save(), await node.Service.TallyAsync(id));
        return status;
    }

    public static async Task<T> RetryAsync<T>(Func<Task<T>> ask, Func<T, bool> reached)
    {
        object? last = null;
        for (var deadline = DateTime.UtcNow + Deadline; DateTime.UtcNow < deadline; await Task.Delay(20))
        {
            try
            {
                var answer = await ask().WaitAsync(Deadline);
                if (reached(answer))
                {
                    return answer;
                }

                last = answer;
            }
            catch (SweepServiceException error) when (error.Error == SweepError.Unavailable)
            {
                last = error.Message;
            }
        }

        throw new TimeoutException($"The condition was never met. Last seen: {last}");
    }

    public static async Task<string> RefusedAsync(SweepError expected, Func<Task> request)
    {
        var error = await Assert.ThrowsAsync<SweepServiceException>(() => request().WaitAsync(Deadline));
        Assert.Equal((expected, error.Message), (error.Error, error.Message));
        return error.Message;
    }
}
