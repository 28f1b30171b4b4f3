using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>Finds a graph's operations by their arguments. A dense model has millions, so the nodes are their own keys.</summary>
internal sealed class OperationTable
{
    // Open addressing, at most half full. A hash is never 0, which marks an empty place.
    private Node[] nodes = new Node[64];
    private int[] hashes = new int[64];

    public int Count { get; private set; }

    /// <summary>An operation of fewer than three arguments repeats its last.</summary>
    public Node? Find(Operation operation, Node a, Node b, Node c)
    {
        var hash = Hash(operation, a, b, c);
        var mask = hashes.Length - 1;
        for (var place = hash & mask; hashes[place] != 0; place = (place + 1) & mask)
        {
            if (hashes[place] == hash && nodes[place] is var node && node.Operation == operation
                && node.Arguments[0] == a && node.Arguments[node.Arguments.Length / 2] == b && node.Arguments[^1] == c)
            {
                return node;
            }
        }

        return null;
    }

    public void Add(Node node)
    {
        if (2 * Count >= hashes.Length)
        {
            Grow();
        }

        var arguments = node.Arguments;
        Put(node, Hash(node.Operation!.Value, arguments[0], arguments[arguments.Length / 2], arguments[^1]));
        Count++;
    }

    private static int Hash(Operation operation, Node a, Node b, Node c)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        var mixed = ((((ulong)operation * Odd + (ulong)a.Id) * Odd + (ulong)b.Id) * Odd + (ulong)c.Id) * Odd;
        return (int)(mixed >> 32) | int.MinValue;
    }

    private void Grow()
    {
        var oldNodes = nodes;
        var oldHashes = hashes;
        nodes = new Node[2 * oldNodes.Length];
        hashes = new int[nodes.Length];
        for (var place = 0; place < oldNodes.Length; place++)
        {
            if (oldHashes[place] != 0)
            {
                Put(oldNodes[place], oldHashes[place]);
            }
        }
    }

    private void Put(Node node, int hash)
    {
        var mask = hashes.Length - 1;
        var place = hash & mask;
        while (hashes[place] != 0)
        {
            place = (place + 1) & mask;
        }

        hashes[place] = hash;
        nodes[place] = node;
    }
}
