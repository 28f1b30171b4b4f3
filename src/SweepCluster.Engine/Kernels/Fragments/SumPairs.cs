namespace SweepCluster.Engine.Kernels;

/// <summary>Pairs up sums whose terms are in different orders, so that partners can still share some loads.</summary>
internal static class SumPairs
{
    /// <summary>How far apart two partners may be, among the sums in order of their rounded terms.</summary>
    private const int Window = 4;

    /// <summary>The sums two by two, so that partners often fuse the same value in the same column. Those without one come last.</summary>
    public static List<SumFragment> Arrange(List<SumFragment> sums)
    {
        SumFragment[] sorted = [.. sums.OrderBy(sum => sum.Rounded)];
        var candidates = new List<Pair>();
        for (var first = 0; first < sorted.Length; first++)
        {
            for (var second = first + 1; second <= first + Window && second < sorted.Length; second++)
            {
                candidates.Add(new(sorted[first], sorted[second]));
            }
        }

        var taken = new HashSet<SumFragment>();
        var chosen = new HashSet<Pair>();
        foreach (var pair in candidates.OrderByDescending(pair => pair.CommonColumns()))
        {
            if (!taken.Contains(pair.First) && !taken.Contains(pair.Second))
            {
                taken.UnionWith(pair.Both);
                chosen.Add(pair);
            }
        }

        return [.. candidates.Where(chosen.Contains).SelectMany(pair => pair.Both), .. sorted.Except(taken)];
    }

    private sealed record Pair(SumFragment First, SumFragment Second)
    {
        public SumFragment[] Both => [First, Second];

        public int CommonColumns()
        {
            var common = 0;
            for (var column = 0; column < Math.Min(First.Fused, Second.Fused); column++)
            {
                common += First.Values[First.Rounded + column] == Second.Values[Second.Rounded + column] ? 1 : 0;
            }

            return common;
        }
    }
}
