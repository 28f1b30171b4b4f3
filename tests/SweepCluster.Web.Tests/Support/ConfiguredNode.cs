using SweepCluster.Cluster.Api;

namespace SweepCluster.Web.Tests.Support;

/// <summary>A node whose API has the options of one test.</summary>
internal sealed class ConfiguredNode : WebNode
{
    private ConfiguredNode(ApiOptions options) => Options = options;

    protected override ApiOptions Options { get; }

    public static async Task<ConfiguredNode> StartAsync(ApiOptions options)
    {
        var node = new ConfiguredNode(options);
        await node.InitializeAsync();
        return node;
    }
}
