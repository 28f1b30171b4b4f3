using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Sums that are computed side by side, as columns of terms. Each sum has its own terms in their own order.</summary>
internal sealed class SumSet
{
    /// <summary>Each segment is a loop to compile, and sums that need more have little in common.</summary>
    private const int MostSegments = 32;

    /// <summary>Shorter loops than this, on average, cost more to enter than they save.</summary>
    private const int LeastMeanColumns = 3;

    private const long AboveEveryId = 1L << 32;

    private SumSet(List<SumFragment> sums) => Sums = sums;

    public List<SumFragment> Sums { get; }

    public List<Segment> Segments { get; } = [];

    /// <summary>Column by column.</summary>
    public List<Node> Weights { get; } = [];

    public bool HasStarts => Sums.Exists(sum => sum.Start is not null);

    /// <summary>Equal for sets that one routine can compute.</summary>
    public string Shape =>
        $"{Sums[0].Shape}, {Sums.Count} sums, starts {HasStarts}, {string.Join(' ', Segments.ConvertAll(one => one.Kind.Name))}";

    /// <summary>Sorts sums of one shape into sets. Neighbours go together if they have enough in common, and the rest in pairs.</summary>
    public static List<SumSet> Of(IEnumerable<SumFragment> sums, int mostPerSet)
    {
        var sets = new List<SumSet>();
        var rest = new List<SumFragment>();
        foreach (var neighbours in Batches(sums.OrderBy(LeastId), mostPerSet))
        {
            if (Merged(neighbours) is { } merged)
            {
                sets.Add(merged);
            }
            else
            {
                rest.AddRange(neighbours);
            }
        }

        sets.AddRange(Batches(SumPairs.Arrange(rest), mostPerSet).ConvertAll(Padded));
        return sets;
    }

    private static List<List<SumFragment>> Batches(IEnumerable<SumFragment> sums, int size)
    {
        var batches = new List<List<SumFragment>>();
        foreach (var sum in sums)
        {
            if (batches is not [.., var last] || last.Count == size || !AreAlike(last[0], sum))
            {
                batches.Add([]);
            }

            batches[^1].Add(sum);
        }

        return batches;
    }

    private static int LeastId(SumFragment sum) => sum.Values.Min(value => value.Id);

    private static bool AreAlike(SumFragment a, SumFragment b) =>
        Math.Abs(a.Rounded - b.Rounded) + Math.Abs(a.Fused - b.Fused) <= Math.Min(a.Values.Length, b.Values.Length);

    /// <summary>Each column has one value, which is loaded once for all the sums that take it next. Null if that saves little.</summary>
    private static SumSet? Merged(List<SumFragment> sums)
    {
        var set = new SumSet(sums);
        var taken = new int[sums.Count];
        var columns = 0;
        var terms = 0;

        // Rounded terms come before fused ones, and among each the terms of a matrix's row follow the ids of their values.
        long Rank(int sum)
        {
            var (values, next) = (sums[sum].Values, taken[sum]);
            return next == values.Length ? long.MaxValue : values[next].Id + (next < sums[sum].Rounded ? 0 : AboveEveryId);
        }

        while (set.Segments.Count <= MostSegments)
        {
            var first = 0;
            for (var sum = 1; sum < sums.Count; sum++)
            {
                first = Rank(sum) < Rank(first) ? sum : first;
            }

            var rank = Rank(first);
            if (rank == long.MaxValue)
            {
                var savesLoads = 3 * columns <= 2 * terms;
                var hasLongLoops = columns >= LeastMeanColumns * set.Segments.Count;
                return sums.Count == 1 || (savesLoads && hasLongLoops) ? set : null;
            }

            var value = sums[first].Values[taken[first]];
            var isFused = taken[first] >= sums[first].Rounded;
            var sumMask = 0;
            var weights = new List<Node>();
            for (var sum = first; sum < sums.Count; sum++)
            {
                if (Rank(sum) == rank)
                {
                    sumMask |= 1 << sum;
                    weights.Add(sums[sum].Weights[taken[sum]++]);
                }
            }

            set.AddColumn(sumMask, isFused, [value], weights);
            columns++;
            terms += weights.Count;
        }

        return null;
    }

    /// <summary>Each column has a value for every sum, and a sum that has run out adds -0.</summary>
    private static SumSet Padded(List<SumFragment> sums)
    {
        var set = new SumSet(sums);
        var rounded = sums.Max(sum => sum.Rounded);
        var columns = rounded + sums.Max(sum => sum.Fused);
        for (var column = 0; column < columns; column++)
        {
            var isFused = column >= rounded;
            var values = new List<Node?>();
            var weights = new List<Node>();
            foreach (var sum in sums)
            {
                var term = isFused ? sum.Rounded + column - rounded : column;
                var isPadding = term >= (isFused ? sum.Values.Length : sum.Rounded);
                values.Add(isPadding ? null : sum.Values[term]);
                weights.Add(isPadding ? SumFragment.Plus : sum.Weights[term]);
            }

            set.AddColumn((1 << sums.Count) - 1, isFused, values, weights);
        }

        return set;
    }

    private void AddColumn(int sumMask, bool isFused, List<Node?> values, List<Node> weights)
    {
        var kind = new ColumnKind(sumMask, SharesValue: values.Count == 1, isFused ? Weighting.Fused : Weighting.Rounded);

        // A column of plain additions needs no weights. That is not worth a new segment if it can continue a weighted one.
        var before = Segments.Count > 0 ? Segments[^1].Kind : null;
        if (before != kind && weights.TrueForAll(weight => weight == SumFragment.Plus))
        {
            kind = kind with { Weighting = Weighting.None };
        }
        else
        {
            kind = before is null && !HasStarts ? kind with { Weighting = Weighting.First } : kind;
            Weights.AddRange(weights);
        }

        if (before != kind)
        {
            Segments.Add(new(kind, []));
        }

        Segments[^1].Values.AddRange(values);
    }
}

/// <summary>Consecutive columns of one kind, which one loop computes.</summary>
/// <param name="Values">Column by column. Null stands for -0.</param>
internal sealed record Segment(ColumnKind Kind, List<Node?> Values);

/// <param name="SumMask">A bit for each sum of the set that has a term in the column.</param>
/// <param name="SharesValue">Whether those terms have one value, and not one each.</param>
internal sealed record ColumnKind(int SumMask, bool SharesValue, Weighting Weighting)
{
    public string Name => $"{SumMask}{(SharesValue ? '*' : ':')}{(int)Weighting}";

    public bool IsLoop => Weighting != Weighting.First;
}

/// <summary>How a value is multiplied by its weight, on its way into a sum.</summary>
internal enum Weighting
{
    None,
    Rounded,
    Fused,

    /// <summary>The product starts the sum, which saves adding it to -0. Only a set's first column can do that.</summary>
    First,
}
