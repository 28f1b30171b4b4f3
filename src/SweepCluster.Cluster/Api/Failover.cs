using System.Diagnostics;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>Tries a request on each node in turn until one serves it. Every request of the API is safe to repeat.</summary>
internal sealed class Failover(ClientOptions options) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private readonly NodeConnection[] nodes = [.. options.ParseUrls().Select(url => new NodeConnection(url, options))];

    /// <summary>The node that last served a request, which is asked first.</summary>
    private int preferred;

    public async Task<byte[]> SendAsync(ApiRequest request, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        for (var round = 0; ; round++)
        {
            var first = preferred;
            var reasons = new List<string>();
            foreach (var index in Enumerable.Range(first, nodes.Length).Select(step => step % nodes.Length))
            {
                try
                {
                    var body = await nodes[index].SendAsync(request, cancellation);
                    preferred = index;
                    return body;
                }
                catch (SweepServiceException failure) when (failure.Error == SweepError.Unavailable)
                {
                    reasons.Add($"{nodes[index]}: {failure.Message}");
                }
            }

            var why = string.Join('\n', reasons);
            if (!nodes.Any(node => node.HasAnswered))
            {
                throw new SweepServiceException(SweepError.Unavailable, $"The cluster cannot be reached.\n{why}");
            }

            if (clock.Elapsed >= options.Patience)
            {
                throw new SweepServiceException(
                    SweepError.Unavailable,
                    $"The cluster has not served the request in {clock.Elapsed.TotalSeconds:0} s. What it has stored is safe.\n{why}");
            }

            if (round == 0)
            {
                options.Waiting?.Invoke(reasons[0]);
            }

            await Task.Delay(Pause * Math.Min(round + 1, 4), cancellation);
        }
    }

    public void Dispose() => Array.ForEach(nodes, node => node.Dispose());
}
