using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Monitoring;

/// <summary>What the tool uses of <c>SweepCluster.Pbm</c>. No other file depends on whether the build has that project.</summary>
/// <param name="Configure">Gives a node's options the port to listen on.</param>
/// <param name="Start">Begins to listen, in a node that has started with those options.</param>
internal sealed record PbmAdapter(int UsualPort, Func<NodeOptions, int, NodeOptions> Configure, Action<SweepNode> Start)
{
    /// <summary>Null unless the tool was built with <c>-p:WithPbm=true</c>.</summary>
    public static PbmAdapter? BuiltIn =>
#if WITH_PBM
        new(Pbm.PbmHost.UsualPort, Pbm.PbmHost.Configure, Pbm.PbmHost.Start);
#else
        null;
#endif
}
