namespace SweepCluster.Benchmarks.Harness;

/// <summary>A measurement that prints Markdown. The command finds every class that implements this.</summary>
internal interface IBenchmark
{
    /// <summary>What to type to run it alone, such as <c>whole-run</c>.</summary>
    string Name { get; }

    /// <summary>What it measures, as a sentence.</summary>
    string About { get; }

    Task RunAsync(Bench bench);
}

/// <summary>A program is missing, failed, or gave another answer than ours.</summary>
internal sealed class BenchmarkException(string message) : Exception(message)
{
    public static void ThrowUnless(bool condition, string message)
    {
        if (!condition)
        {
            throw new BenchmarkException(message);
        }
    }
}
