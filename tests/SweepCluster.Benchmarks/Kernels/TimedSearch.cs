using System.Diagnostics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Kernels;

/// <summary>The search phase of a job on this thread, from a cold sweep: compiling its kernel is part of the time.</summary>
internal sealed record TimedSearch(double Seconds, long Points, IReadOnlyList<Leader> Leaders)
{
    public static TimedSearch Run(Job job, SweepOptions options, SimdWidth width)
    {
        var clock = Stopwatch.StartNew();
        var sweep = Sweep.Create(job, options);
        var tally = sweep.Begin();
        Serial.RunPhase(sweep, 0, tally, sweep.CreateRunner(width));
        return new(clock.Elapsed.TotalSeconds, tally.Points, tally.Leaders());
    }
}
