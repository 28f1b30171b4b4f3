namespace SweepCluster.Benchmarks.Harness;

internal static class Medians
{
    public static double Median(this IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    public static double Median<T>(this IEnumerable<T> runs, Func<T, double> figure) => runs.Select(figure).Median();

    /// <summary>The run that has the median figure, or the greater of two.</summary>
    public static T MiddleBy<T>(this IReadOnlyList<T> runs, Func<T, double> figure) => runs.OrderBy(figure).ElementAt(runs.Count / 2);
}
