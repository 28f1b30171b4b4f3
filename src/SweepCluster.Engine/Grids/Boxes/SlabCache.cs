namespace SweepCluster.Engine.Grids;

/// <summary>Names a slab: tiles that are neighbours along the outer axes, and so can be ruled out by the same boxes.</summary>
/// <param name="First">Its first outer combination.</param>
internal readonly record struct SlabKey(long Lanes, long Late, long First);

/// <summary>The boxes of a slab that are not ruled out, among the outer combinations that this thread has yet to visit.</summary>
internal sealed class Slab
{
    /// <summary>The most outer combinations of a slab that is kept between tiles.</summary>
    public const int Size = 64;

    public List<Box> Boxes { get; } = [];

    /// <summary>A bit for each outer combination that has points and has not been visited.</summary>
    public ulong Unvisited { get; set; }
}

/// <summary>
/// The slabs that one thread has begun. Tiles come in a scattered order, so each cuts only the boxes that reach into it, and leaves
/// the rest for its neighbours. A slab that finds no room here is forgotten.
/// </summary>
internal sealed class SlabCache
{
    /// <summary>About 30 MB of boxes. A slab counts as two.</summary>
    private const int MostBoxes = 400_000;

    private readonly Dictionary<SlabKey, Slab> kept = [];
    private int boxes;

    /// <summary>Whether another slab should be begun. Those that are kept need room to grow.</summary>
    public bool HasRoom => boxes < 0.75 * MostBoxes;

    /// <summary>Takes a slab out, if it still has the boxes for some outer combinations. A tile that runs again finds them gone.</summary>
    public Slab? Take(SlabKey key, ulong outers)
    {
        if (!kept.Remove(key, out var slab))
        {
            return null;
        }

        boxes -= 2 + slab.Boxes.Capacity;
        return (slab.Unvisited & outers) == outers ? slab : null;
    }

    public void Keep(SlabKey key, Slab slab)
    {
        if (slab.Unvisited != 0 && boxes + 2 + slab.Boxes.Capacity <= MostBoxes)
        {
            boxes += 2 + slab.Boxes.Capacity;
            kept.Add(key, slab);
        }
    }
}
