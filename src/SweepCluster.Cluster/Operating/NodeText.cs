using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using static SweepCluster.Cluster.Operating.PlainText;

namespace SweepCluster.Cluster.Operating;

/// <summary>Nodes, as an operator reads them.</summary>
internal static class NodeText
{
    public static Reply List(IReadOnlyList<NodeStatus> nodes) => new(
        nodes.ToArray(),
        Table(["address", "roles", "state", ">threads", ">SIMD", ">points/s", ">leases", ">load", "coordinates"], nodes.Select(Row))
            .Concat(nodes.Where(node => node.Notice is not null).Select(node => $"{node.Address}: {node.Notice}")));

    private static string[] Row(NodeStatus node) =>
    [
        node.Address,
        node.Roles.Count > 0 ? string.Join(',', node.Roles) : "none",
        node.State,
        $"{node.Threads}",
        node.Width switch { null => "-", SimdWidth.Scalar => "scalar", var width => $"{(int)width}" },
        Rate(node.PointsPerSecond),
        $"{node.Leases}",
        $"{100 * node.Load:0} %",
        string.Join(',', node.Coordinates.Select(SweepText.ShortId)),
    ];
}
