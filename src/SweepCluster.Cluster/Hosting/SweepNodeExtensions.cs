using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Hosting;

public static class SweepNodeExtensions
{
    /// <summary>
    /// Adds a <see cref="SweepNode"/> and its <see cref="ISweepService"/>. The node starts and leaves with the host, and stops the
    /// host if it is downed: see <see cref="SweepNode.WasDowned"/>.
    /// </summary>
    public static IServiceCollection AddSweepNode(this IServiceCollection services, NodeOptions options) => services
        .AddSingleton(provider => new SweepNode(options, provider.GetService<ILoggerFactory>()))
        .AddSingleton(provider => provider.GetRequiredService<SweepNode>().Service)
        .AddHostedService<NodeLifetime>();

    private sealed class NodeLifetime(SweepNode node, IHostApplicationLifetime host) : IHostedService
    {
        public async Task StartAsync(CancellationToken cancellationToken)
        {
            await node.StartAsync(cancellationToken);
            _ = node.Stopped.ContinueWith(_ => host.StopApplication(), TaskScheduler.Default);
        }

        public Task StopAsync(CancellationToken cancellationToken) => node.DisposeAsync().AsTask();
    }
}
