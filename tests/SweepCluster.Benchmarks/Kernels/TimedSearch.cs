using System.Diagnostics;
using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Search;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

/// <summary>The search phase of a job on this thread, from a cold sweep: compiling its kernels is part of the time.</summary>
/// <param name="Tally">All that it found: the best points, the profiles and the counts of points.</param>
internal sealed record TimedSearch(double Seconds, long Points, IReadOnlyList<Leader> Leaders, byte[] Tally)
{
    public static TimedSearch Run(Job job, SweepOptions options, SimdWidth width)
    {
        var clock = Stopwatch.StartNew();
        var sweep = Sweep.Create(job, options);
        var tally = sweep.Begin();
        Serial.RunPhase(sweep, 0, tally, sweep.CreateRunner(width));
        return new(clock.Elapsed.TotalSeconds, tally.Points, tally.Leaders(), tally.Save());
    }

    /// <summary>Searches once more, and returns the percentage of the points that are simulated for even one day.</summary>
    public static double PercentSimulated(Job job)
    {
        var plan = new Plan(job, new());
        var phase = new SearchPhase(plan);
        var simulated = 0.0;
        var points = 0.0;
        foreach (var region in plan.Regions)
        {
            var work = (GridWork)phase.Open(region, ByteString.Empty, new(Simd.Widest));
            for (var tile = 0; tile < phase.Tiles(region); tile++)
            {
                work.Run(new(new(tile, 1)));
            }

            simulated += work.Walker.Simulated;
            points += work.Points;
        }

        return Math.Min(100, 100 * simulated / points);
    }
}
