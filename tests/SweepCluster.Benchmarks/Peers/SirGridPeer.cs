using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Benchmarks.Peers;

/// <summary>A hand-written program that searches the paper's grid for one region.</summary>
internal sealed record SirGridPeer(Launch Program)
{
    /// <summary>Days from a lockdown to its first effect, which the model calls <c>lag</c>.</summary>
    private const int Lag = 14;

    public static SirGridPeer Numba { get; } = new(Bench.Python("sir_grid_numba"));

    public static async Task<SirGridPeer> CAsync(Bench bench) => new(new Launch(await bench.CompileAsync("sir_grid")));

    /// <summary>The output's figures are <c>rms</c>, <c>points</c>, and the <c>seconds</c> of the search alone.</summary>
    public Task<Measured> RunAsync(Region region, int threads, double r0Step = 0.005)
    {
        double Setting(string name) => region.Settings.Single(setting => setting.Parameter == name).Values[0];

        double[] numbers = [Setting("population"), region.FirstCount!.Value, Setting("lockdown") + Lag, r0Step];
        return (Program with
        {
            Arguments = [.. Program.Arguments, .. numbers.Select(number => number.ToString(CultureInfo.InvariantCulture))],
            Input = string.Join('\n', region.Observations.Select(observation => observation.Count)),
            Environment = new() { ["OMP_NUM_THREADS"] = $"{threads}", ["NUMBA_NUM_THREADS"] = $"{threads}" },
        }).MeasureAsync();
    }

    /// <summary>Fails the benchmark unless the peer counted our points and found our loss, to the six decimals it prints.</summary>
    public static void Check(Measured run, string region, double loss, long points) => BenchmarkException.ThrowUnless(
        Math.Abs(run.Figure("rms") - loss) < 2e-6 && run.Figure("points") == points,
        $"For {region} we have rms {loss:F6} and {points} points, but the peer printed: {run.Output}");
}
