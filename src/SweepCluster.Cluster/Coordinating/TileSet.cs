namespace SweepCluster.Cluster.Coordinating;

/// <summary>A set of tile numbers, kept as runs, so that its size depends on its holes and not on its tiles.</summary>
internal sealed class TileSet
{
    private readonly List<Run> runs = [];

    public long Count { get; private set; }

    /// <summary>In order. No two touch.</summary>
    public IReadOnlyList<Run> Runs => runs;

    public bool Overlaps(long first, long end)
    {
        var index = FirstEndingAfter(first);
        return index < runs.Count && runs[index].First < end;
    }

    /// <summary>The first of its tiles from <paramref name="first"/> up to <paramref name="end"/> that lie on end, or null.</summary>
    public Run? FirstRunWithin(long first, long end) => Overlaps(first, end) && runs[FirstEndingAfter(first)] is var run
        ? new(Math.Max(first, run.First), Math.Min(end, run.End))
        : null;

    public void Add(long first, long end)
    {
        if (first >= end)
        {
            return;
        }

        var from = FirstEndingAfter(first - 1);
        var to = from;
        for (; to < runs.Count && runs[to].First <= end; to++)
        {
            first = Math.Min(first, runs[to].First);
            end = Math.Max(end, runs[to].End);
            Count -= runs[to].End - runs[to].First;
        }

        runs.RemoveRange(from, to - from);
        runs.Insert(from, new(first, end));
        Count += end - first;
    }

    public void Remove(long first, long end)
    {
        while (first < end && Overlaps(first, end))
        {
            var index = FirstEndingAfter(first);
            var run = runs[index];
            runs.RemoveAt(index);
            Count -= run.End - run.First;
            Add(run.First, first);
            Add(end, run.End);
        }
    }

    /// <summary>Adds the tiles from <paramref name="first"/> up to <paramref name="end"/> that the other set lacks.</summary>
    public void AddExcept(long first, long end, TileSet other)
    {
        for (var index = other.FirstEndingAfter(first); index < other.runs.Count && other.runs[index].First < end; index++)
        {
            Add(first, other.runs[index].First);
            first = other.runs[index].End;
        }

        Add(first, end);
    }

    public void Clear()
    {
        runs.Clear();
        Count = 0;
    }

    private int FirstEndingAfter(long tile)
    {
        var low = 0;
        var high = runs.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (runs[middle].End > tile)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>From <paramref name="First"/> up to, and without, <paramref name="End"/>.</summary>
    internal sealed record Run(long First, long End);
}
