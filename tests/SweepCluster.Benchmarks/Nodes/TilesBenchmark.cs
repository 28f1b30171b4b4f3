using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Benchmarks.Nodes;

internal sealed class TilesBenchmark : IBenchmark
{
    /// <summary>A phase whose tiles are all quicker had next to no work, as when the first wave of starts agrees.</summary>
    private const double LeastSeconds = 0.04;

    public string Name => "tiles";

    public string About =>
        "The fits of `spread`, with each tile computed alone and timed. The rounds of a posterior are alike, so only the first is run.";

    public Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Fit", "Phase", "Rounds", "Tiles in a round", "Longest tile (s)");
        foreach (var (name, job) in LongFits.All())
        {
            var sweep = Sweep.Create(job);
            sweep.WarmUp(Simd.Widest);
            foreach (var rounds in TimeTiles(sweep).Where(round => round.Seconds.Max() > LeastSeconds).GroupBy(round => round.Phase))
            {
                var seconds = rounds.MaxBy(round => round.Seconds.Sum()).Seconds;
                var count = rounds.Key == "posterior" ? sweep.Phases.Count(phase => phase.Name == rounds.Key) : rounds.Count();
                table.Add(name, rounds.Key, $"{count}", $"{seconds.Length}", $"{seconds.Max():0.00}");
            }
        }

        table.Print();
        return Task.CompletedTask;
    }

    private static IEnumerable<(string Phase, double[] Seconds)> TimeTiles(Sweep sweep)
    {
        var tally = sweep.Begin();
        var runner = sweep.CreateRunner(Simd.Widest);
        double Time(TileRange range)
        {
            var began = Environment.CpuUsage.TotalTime;
            var outcome = runner.Run(range, tally.Brief(range), () => false);
            var seconds = (Environment.CpuUsage.TotalTime - began).TotalSeconds;
            tally.Merge(range, outcome.Partial);
            return seconds;
        }

        foreach (var (number, phase) in sweep.Phases.Index())
        {
            yield return (phase.Name, [.. Enumerable.Range(0, (int)phase.Tiles).Select(tile => Time(new(number, tile, tile + 1)))]);
            if (phase.Name == "posterior")
            {
                yield break;
            }
        }
    }
}
