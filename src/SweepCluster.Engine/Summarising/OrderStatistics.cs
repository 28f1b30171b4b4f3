using System.Runtime.CompilerServices;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

/// <summary>The mean of some values and their quantiles at <see cref="RunSpread.Levels"/>, each of which is one of the values.</summary>
internal static class OrderStatistics
{
    public static int Length => 1 + RunSpread.Levels.Count;

    /// <summary>Of those values that are finite.</summary>
    public static RunSpread SpreadOf(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        var described = new double[Length];
        Describe(finite, described);
        var squares = finite.Sum(value => (value - described[0]) * (value - described[0]));
        return new(finite.Length, described[0], finite.Length > 1 ? Math.Sqrt(squares / (finite.Length - 1)) : double.NaN, described[1..]);
    }

    /// <summary>Writes the mean and then the quantiles of finite values, which it reorders. With no values, all are NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Describe(Span<double> values, Span<double> described)
    {
        if (values.IsEmpty)
        {
            described.Fill(double.NaN);
            return;
        }

        // Summing differences makes the mean of equal values that very value.
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value - values[0];
        }

        described[0] = values[0] + sum / values.Length;
        Span<int> ranks = stackalloc int[Length - 1];
        for (var i = 0; i < ranks.Length; i++)
        {
            ranks[i] = (int)Math.Ceiling(RunSpread.Levels[i] * values.Length - 1e-9) - 1;
        }

        Select(values, 0, ranks);
        for (var i = 0; i < ranks.Length; i++)
        {
            described[1 + i] = values[ranks[i]];
        }
    }

    /// <summary>Quickselect: puts the values of some ranks where a sort would.</summary>
    /// <param name="first">The rank that the least of these values has.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Select(Span<double> values, int first, ReadOnlySpan<int> ranks)
    {
        if (values.Length < 2 || !ranks.ContainsAnyInRange(first, first + values.Length - 1))
        {
            return;
        }

        var (a, b, c) = (values[0], values[values.Length / 2], values[^1]);
        var pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
        var split = Partition(values, pivot);
        Select(values[..split], first, ranks);

        // Where nothing is below the pivot, all that equal it are in place once they are at the front.
        if (split == 0)
        {
            split = Partition(values, Math.BitIncrement(pivot));
        }

        Select(values[split..], first + split, ranks);
    }

    /// <summary>Moves the values below a limit to the front, and counts them. It has no branch that depends on a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Partition(Span<double> values, double limit)
    {
        var below = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[below];
            values[below] = value;
            below += value < limit ? 1 : 0;
        }

        return below;
    }
}
