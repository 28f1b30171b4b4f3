namespace SweepCluster.Engine.Numerics;

/// <summary>Union-find over the numbers below a count. Each starts in a set of its own.</summary>
internal sealed class DisjointSets(int count)
{
    // Each number's parent is a lower one of its set. The lowest is the root, and its own parent.
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public void Join(int a, int b)
    {
        var first = Root(a);
        var second = Root(b);
        parents[Math.Max(first, second)] = Math.Min(first, second);
    }

    /// <summary>Groups items by the sets of their positions, and keeps their order.</summary>
    public List<List<T>> Partition<T>(List<T> items)
    {
        var sets = new List<List<T>>();
        var byRoot = new List<T>[parents.Length];
        for (var place = 0; place < parents.Length; place++)
        {
            if (Root(place) == place)
            {
                sets.Add(byRoot[place] = []);
            }

            byRoot[Root(place)].Add(items[place]);
        }

        return sets;
    }

    /// <summary>The lowest number of a number's set.</summary>
    public int Root(int number)
    {
        while (parents[number] != number)
        {
            parents[number] = parents[parents[number]];
            number = parents[number];
        }

        return number;
    }
}
