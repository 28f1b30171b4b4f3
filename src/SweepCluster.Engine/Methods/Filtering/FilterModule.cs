using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The end of every random fit: its loss, its diagnostics and its paths.</summary>
internal sealed class FilterModule : IModule
{
    /// <summary>The conclusion runs every path again on one node.</summary>
    private const int MostRuns = 10_000;

    /// <summary>Each repeat stores its loss for each observation.</summary>
    private const long MostParts = 10_000_000;

    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new("likelihood", [FilterMessage.LikelihoodFieldNumber], OfLikelihood),
        new("paths", [FilterMessage.PathsFieldNumber], (job, blank) => blank with { Random = job.Random }) { Follows = "likelihood" },
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: null, IsRandom: true };

    public void Check(Job job, Model model) => Require.That(
        job.Random!.Runs <= MostRuns, new(JobPart.Random, Key: "runs"), $"The bands of a fit may have {MostRuns:N0} runs at most.");

    public IMethod Open(Plan plan)
    {
        var method = new FilterMethod(plan);
        foreach (var region in plan.Regions)
        {
            var most = MostParts / region.Scale.Observations;
            Require.That(
                method.Repeats <= most,
                new(JobPart.Random, Key: "repeats"),
                $"With the {region.Scale.Observations:N0} observations of {region.Name}, there may be {most:N0} repeats at most.");
        }

        return method;
    }

    public Job WithoutSettings(Job job) =>
        job is { Simulation: null, Random: { } random } ? job with { Random = random with { Repeats = null, Runs = 0 } } : job;

    /// <summary>The point depends on all that an estimate and its intervals do.</summary>
    private static Job OfLikelihood(Job job, Job blank)
    {
        var own = blank with { Random = new() { Repeats = job.Random!.Repeats } };
        return job.Estimate.Count == 0 ? own : own with
        {
            Grid = [.. job.Grid.Concat(job.Regions.SelectMany(region => region.Settings)).Where(setting => setting.IsAxis)],
            Fit = new() { Level = job.Fit.Level },
            Optimiser = job.Optimiser,
        };
    }
}
