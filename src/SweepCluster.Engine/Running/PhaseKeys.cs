using System.Security.Cryptography;
using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>What a phase depends on and what it stores. Neighbouring phases of one name count as one.</summary>
/// <param name="Fields">The numbers of the fields that it writes in a region's tally.</param>
/// <param name="Settings">Of a job, the settings that it reads besides those of the search, or null if the job has no such phase.</param>
internal sealed record PhaseKind(string Name, int[] Fields, Func<Job, Job?> Settings);

/// <summary>A hash of all that a phase depends on. Two sweeps with the same key for a phase get the same results from it.</summary>
internal sealed record PhaseKey(string Phase, string Hash);

/// <summary>Tells which phases of one sweep another can keep.</summary>
internal static class PhaseKeys
{
    /// <summary>A phase that is missing here is never kept.</summary>
    public static IReadOnlyList<PhaseKind> Kinds { get; } =
    [
        new("simulate", [1, 8, 9], job => job.Simulation is null ? null : Blank(job)),
        new("search", [1, 2], job => job.Simulation is null ? Blank(job) : null),
        new("near-best", [3], job => job.Simulation is null ? Blank(job) with { Fit = job.Fit } : null),
        new("bootstrap", [4], job => job.Bootstrap is { } options
            ? Blank(job) with { Bootstrap = options with { Level = 0, Permutations = 0 } }
            : null),
        new("permutation", [5, 6], job => job.Bootstrap is { Permutations: > 0 } options
            ? Blank(job) with { Bootstrap = options with { Level = 0, Replicates = 0, BlockDays = 0 } }
            : null),
        new("estimate", [10, 11, 12], job => job.Simulation is null ? OfEstimate(job) : null),
        new("intervals", [15, 16], job => job.Simulation is null ? OfIntervals(job) : null),

        // Chains start at the estimate, which the profiles of the intervals may have improved.
        new(
            "posterior",
            [7],
            job => job.Posterior is { } options ? OfIntervals(job) with { Posterior = options with { Level = 0 } } : null),
    ];

    /// <summary>The first is that of the phase on which all the others depend.</summary>
    public static PhaseKey[] Of(Job job)
    {
        var common = SHA256.HashData(JobCodec.Encode(Common(WithoutRanges(job))));
        string Hash(string name, Job settings) =>
            Convert.ToHexStringLower(SHA256.HashData([.. common, .. Encoding.UTF8.GetBytes(name), .. JobCodec.Encode(settings)]), 0, 16);
        var keys = Kinds.Select(kind => kind.Settings(job) is { } own ? new PhaseKey(kind.Name, Hash(kind.Name, own)) : null);
        return [.. keys.OfType<PhaseKey>()];
    }

    /// <summary>The job as the first release read it from the same spec, when no axis said whether it is a range.</summary>
    public static Job WithoutRanges(Job job) => job with
    {
        Grid = WithoutRanges(job.Grid),
        Regions = [.. job.Regions.Select(region => region with { Settings = WithoutRanges(region.Settings) })],
    };

    /// <summary>
    /// What every phase depends on. It is found by taking away, so a setting that is new to jobs counts until it is named here.
    /// </summary>
    private static Job Common(Job job) => job with
    {
        Regions = [.. job.Regions.Select(region => region with { Surveys = [], Warnings = [] })],
        Skipped = [],
        Optimiser = new(),
        Fit = job.Fit with { Tolerance = 0, Level = 0 },
        Bootstrap = null,
        Posterior = null,
        Projections = [],
        Report = new(),
        Sources = [],
    };

    private static Job Blank(Job job) => new() { Model = job.Model };

    /// <summary>A prior frees a parameter that would otherwise be fixed.</summary>
    private static Job OfEstimate(Job job) => Blank(job) with
    {
        Grid = [.. job.Grid.Concat(job.Regions.SelectMany(region => region.Settings)).Where(setting => setting.IsAxis)],
        Optimiser = job.Optimiser with { Intervals = true },
        Posterior = new() { Priors = job.Posterior?.Priors ?? [] },
    };

    private static Job OfIntervals(Job job) => OfEstimate(job) with { Fit = new() { Level = job.Fit.Level }, Optimiser = job.Optimiser };

    private static Setting[] WithoutRanges(IReadOnlyList<Setting> settings) =>
        [.. settings.Select(setting => setting with { IsRange = null })];
}
