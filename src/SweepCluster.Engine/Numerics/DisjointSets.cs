namespace SweepCluster.Engine.Numerics;

/// <summary>The numbers below a count, in sets that can be joined. Each starts alone.</summary>
internal sealed class DisjointSets
{
    // Each number leads to a lower one of its set, and the lowest to itself.
    private readonly int[] links;

    public DisjointSets(int count)
    {
        links = new int[count];
        for (var number = 0; number < count; number++)
        {
            links[number] = number;
        }
    }

    public void Join(int a, int b)
    {
        var first = Lowest(a);
        var second = Lowest(b);
        links[Math.Max(first, second)] = Math.Min(first, second);
    }

    /// <summary>Sorts items into the sets of their places, and keeps their order.</summary>
    public List<List<T>> Sort<T>(List<T> items)
    {
        var sets = new List<List<T>>();
        var byLowest = new List<T>[links.Length];
        for (var place = 0; place < links.Length; place++)
        {
            if (Lowest(place) == place)
            {
                sets.Add(byLowest[place] = []);
            }

            byLowest[Lowest(place)].Add(items[place]);
        }

        return sets;
    }

    private int Lowest(int number)
    {
        while (links[number] != number)
        {
            number = links[number] = links[links[number]];
        }

        return number;
    }
}
