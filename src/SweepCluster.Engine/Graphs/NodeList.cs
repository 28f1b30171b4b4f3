namespace SweepCluster.Engine.Graphs;

/// <summary>Nodes in order, as a key that is equal to any other of the same nodes.</summary>
internal sealed record NodeList(Node[] Nodes)
{
    private readonly int hash = HashOf(Nodes);

    public bool Equals(NodeList? other) =>
        ReferenceEquals(this, other) || (other is not null && hash == other.hash && Nodes.SequenceEqual(other.Nodes));

    public override int GetHashCode() => hash;

    private static int HashOf(Node[] nodes)
    {
        var hash = 0;
        foreach (var node in nodes)
        {
            hash = unchecked(hash * 1_000_003 + node.Id);
        }

        return hash;
    }
}
