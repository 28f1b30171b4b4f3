namespace SweepCluster.Engine.Numerics;

internal static class Quantiles
{
    /// <summary>
    /// What is left once the same number, a share of at most (1 - level) / 2, is cut from each end. Both ends are among the values.
    /// </summary>
    public static (double Low, double High) Central(IEnumerable<double> values, double level)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        var cut = Cut(sorted.Length, level);
        return (sorted[cut], sorted[^(cut + 1)]);
    }

    /// <summary>How many of some values <see cref="Central"/> cuts from each end.</summary>
    public static int Cut(int count, double level) => (int)(count * (1 - level) / 2 + 1e-9);
}
