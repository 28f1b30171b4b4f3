using System.Diagnostics;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>Tries a request on each node in turn until one serves it. Every request of the API is safe to repeat.</summary>
internal sealed class Failover(ClientOptions options) : IDisposable
{
    // However little patience there is, each node gets a moment to answer, and a cluster that says that it is ready a little more.
    private const double LeastSecondsANode = 1;
    private const double LeastSecondsWhenReady = 5;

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
            for (var tried = 0; tried < nodes.Length; tried++)
            {
                var index = (first + tried) % nodes.Length;
                try
                {
                    var limits = LimitsFor(request, clock.Elapsed.TotalSeconds, nodes.Length - tried);
                    var body = await nodes[index].SendAsync(request, limits, cancellation);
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

            // Another round is begun only if some of the patience would be left for it.
            var pause = Pause * Math.Min(round + 1, 4);
            if (clock.Elapsed + pause >= options.Patience)
            {
                throw new SweepServiceException(
                    SweepError.Unavailable,
                    $"The cluster has not served the request in {clock.Elapsed.TotalSeconds:0} s. What it has stored is safe.\n{why}");
            }

            if (round == 0)
            {
                options.Waiting?.Invoke(reasons[0]);
            }

            await Task.Delay(pause, cancellation);
        }
    }

    public void Dispose() => Array.ForEach(nodes, node => node.Dispose());

    /// <summary>Shares the patience that is left between the nodes still to be tried, so that a stalled one cannot use it all.</summary>
    private AttemptLimits LimitsFor(ApiRequest request, double elapsed, int nodesLeft)
    {
        var patience = options.Patience.TotalSeconds;
        var share = Math.Max((patience - elapsed) / nodesLeft, LeastSecondsANode);
        var whenReady = Math.Max(Math.Max(patience, LeastSecondsWhenReady) - elapsed, share) + request.HeldSeconds;
        return new(share, request.IsLarge ? double.PositiveInfinity : whenReady);
    }
}
