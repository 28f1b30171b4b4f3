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

    /// <summary>Filters that give paths have one key, and each its own range of particles' numbers.</summary>
    public static int FirstParticle(FilterRunMessage run) => run.Number * run.Particles;

    /// <summary>The point of each path of some runs, and the numbers of its particles.</summary>
    public static (List<double[]> Points, List<int[]> Numbers) PathsOf(IEnumerable<FilterRunMessage> runs)
    {
        List<double[]> points = [];
        List<int[]> numbers = [];
        foreach (var run in runs)
        {
            var first = FirstParticle(run);
            points.AddRange(Enumerable.Repeat(run.Point.ToArray(), run.Lineages.Count));
            numbers.AddRange(run.Lineages.Select(lineage => lineage.Places.Select(place => first + place).ToArray()));
        }

        return (points, numbers);
    }

    /// <param name="faults">Of the filters that lost all their particles. Some may have no words.</param>
    public static string WhyNoParticle(IEnumerable<string?> faults)
    {
        var cause = faults.FirstOrDefault(fault => fault is { Length: > 0 })
            ?? "An output, or the sd, dispersion or chance of its loss, is undefined or out of range in every particle.";
        return $"The filter kept no particle to the end of the data. {cause}";
    }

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
