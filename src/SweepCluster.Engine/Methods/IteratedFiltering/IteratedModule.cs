using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>It has no settings of its own: it reads the optimiser's, and those of a random job.</summary>
internal sealed class IteratedModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new("estimate", [IteratedMessage.SearchesFieldNumber], (job, blank) => blank with
        {
            Grid = PhaseKind.AxesOf(job),
            Optimiser = job.Optimiser with { Intervals = true },
            Random = job.Random,
        }),
        new(
            "intervals",
            [IteratedMessage.ProfilesFieldNumber],
            (job, blank) => blank with { Fit = new() { Level = job.Fit.Level }, Optimiser = job.Optimiser })
        {
            Follows = "estimate",
        },
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: null, IsRandom: true, Estimate.Count: > 0 };

    public void Check(Job job, Model model) => job.Optimiser.Check();

    public IMethod Open(Plan plan)
    {
        // The covariance of a group's steps has an entry for each pair of its parameters.
        foreach (var group in plan.Groups.Distinct())
        {
            Require.That(
                group.Parameters <= Limits.FreeParameters,
                new(JobPart.Estimate),
                $"The regions that share parameters have {group.Parameters:N0} to fit in all, and a random model may have "
                + $"{Limits.FreeParameters}. Fit fewer regions together, or fix the shared parameters.");
        }

        return new IteratedMethod(plan);
    }
}
