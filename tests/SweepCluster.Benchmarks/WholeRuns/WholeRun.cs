using System.Text.Json;
using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.WholeRuns;

/// <summary>One <c>sweep run</c> into a new folder, from the start of the process to its end.</summary>
internal sealed record WholeRun(Measured Process, IReadOnlyList<(string Name, double Loss, long Points)> Regions)
{
    public long Points => Regions.Sum(region => region.Points);

    public static async Task<WholeRun> MeasureAsync(Bench bench, string spec)
    {
        var folder = bench.NewFolder();
        var process = await new Launch(await bench.SweepAsync(), "run", spec, "--out", folder).MeasureAsync();
        using var result = JsonDocument.Parse(await File.ReadAllBytesAsync(Path.Combine(folder, "result.json")));
        Directory.Delete(folder, recursive: true);
        return new(process,
        [
            .. result.RootElement.GetProperty("regions").EnumerateArray().Select(region => (
                region.GetProperty("name").GetString()!,
                region.GetProperty("best").GetProperty("loss").GetDouble(),
                region.GetProperty("points").GetInt64())),
        ]);
    }

    /// <summary>The run that took the median time.</summary>
    public static async Task<WholeRun> MedianAsync(Bench bench, string spec) =>
        Middle(await bench.RepeatAsync(() => MeasureAsync(bench, spec)));

    public static WholeRun Middle(IReadOnlyList<WholeRun> runs) => runs.MiddleBy(run => run.Process.Seconds);
}
