using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Finished runs, in an order that does not depend on when they arrived.</summary>
internal sealed class FilterRuns
{
    private readonly SortedDictionary<(int Purpose, int Round, int Number), FilterRunMessage> runs = [];

    public IEnumerable<FilterRunMessage> All => runs.Values;

    public static bool Fit(IEnumerable<FilterRunMessage> runs, RegionPlan region) => runs.All(run =>
        run is { Particles: > 0 and <= Limits.Particles, Loss: > double.NegativeInfinity, Round: >= 0, Number: >= 0 }
        && run.Point.Count == region.Free.Parameters.Count
        && new[] { run.Parts.Count, run.Effective.Count, run.Unexplained.Count }
            .All(count => count == (run.Purpose == (int)Purpose.Repeats ? region.Scale.Observations : 0))
        && run.Lineages.All(lineage =>
            lineage.Places.Count == region.ObservedRows.Length + 1 && lineage.Places.All(place => (uint)place < run.Particles)));

    /// <summary>At least as many bytes as a run takes, without its parts and lineages.</summary>
    public static long MostBytes(RegionPlan region) => 256 + sizeof(double) * region.Free.Parameters.Count;

    public void Add(IEnumerable<FilterRunMessage> finished)
    {
        foreach (var run in finished)
        {
            runs[(run.Purpose, run.Round, run.Number)] = run;
        }
    }

    /// <summary>Those of the rounds before one. A phase must not see its own runs, some of which are still to come.</summary>
    public List<FilterRunMessage> Of(Purpose purpose, int beforeRound = int.MaxValue) =>
        [.. All.Where(run => run.Purpose == (int)purpose && run.Round < beforeRound)];
}
