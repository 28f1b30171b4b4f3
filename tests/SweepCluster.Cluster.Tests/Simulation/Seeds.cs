using System.Globalization;

namespace SweepCluster.Cluster.Tests.Simulation;

internal static class Seeds
{
    /// <summary>The seeds of an ordinary run, or as many as SWEEP_TEST_SEEDS asks for.</summary>
    public static IEnumerable<int> Take(int usual) => Enumerable.Range(
        0, Environment.GetEnvironmentVariable("SWEEP_TEST_SEEDS") is { } count ? int.Parse(count, CultureInfo.InvariantCulture) : usual);

    /// <summary>Runs every seed, asserts that none found a fault, and returns in how many runs each kind of mishap struck.</summary>
    public static Dictionary<string, int> AssertSound(IEnumerable<int> seeds, Func<int, (Timeline Timeline, string? Fault)> run)
    {
        var struck = new Dictionary<string, int>();
        var faults = new List<string>();
        var count = 0;
        foreach (var seed in seeds)
        {
            var (timeline, fault) = run(seed);
            count++;
            foreach (var kind in timeline.Faults.Keys)
            {
                struck[kind] = struck.GetValueOrDefault(kind) + 1;
            }

            if (fault is not null)
            {
                faults.Add($"Seed {seed} {fault}");
            }
        }

        var summary = $"{count} seeds, {faults.Count} faulty. Runs with each mishap: {string.Join(' ', struck)}";
        TestContext.Current.TestOutputHelper?.WriteLine(summary);
        Assert.True(faults.Count == 0, $"{summary}\n{string.Join('\n', faults.Take(20))}");
        return struck;
    }
}
