using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Finished trials, in an order that does not depend on when they arrived.</summary>
internal sealed class Trials
{
    private readonly SortedDictionary<(int Purpose, int Round, int Number), TrialMessage> trials = [];

    public IEnumerable<TrialMessage> All => trials.Values;

    public static bool Fit(IEnumerable<TrialMessage> trials, RegionPlan region) => trials.All(trial =>
        trial is { Particles: > 0 and <= Limits.Particles, Loss: > double.NegativeInfinity, Round: >= 0, Number: >= 0 }
        && trial.Point.Count == region.Free.Parameters.Count
        && new[] { trial.Parts.Count, trial.Effective.Count, trial.Unexplained.Count }
            .All(count => count == (trial.Purpose == (int)Purpose.Repeats ? region.Scale.Observations : 0))
        && trial.Lineages.All(lineage =>
            lineage.Places.Count == region.ObservedRows.Length + 1 && lineage.Places.All(place => (uint)place < trial.Particles)));

    /// <summary>At least as many bytes as a trial takes, without its parts and lineages.</summary>
    public static long MostBytes(RegionPlan region) => 256 + sizeof(double) * region.Free.Parameters.Count;

    public void Add(IEnumerable<TrialMessage> finished)
    {
        foreach (var trial in finished)
        {
            trials[(trial.Purpose, trial.Round, trial.Number)] = trial;
        }
    }

    /// <summary>Those of the rounds before one. A phase must not see its own trials, some of which are still to come.</summary>
    public List<TrialMessage> Of(Purpose purpose, int beforeRound = int.MaxValue) =>
        [.. All.Where(trial => trial.Purpose == (int)purpose && trial.Round < beforeRound)];
}
