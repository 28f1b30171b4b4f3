using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods;

/// <summary>A method as a job asks for it: its settings, with their checks, their hash and their stored form.</summary>
internal interface IModule
{
    /// <summary>Every kind of phase that the method can have, in the order in which they run.</summary>
    IEnumerable<PhaseKind> PhaseKinds { get; }

    bool IsAskedFor(Job job);

    /// <summary>Checks the settings of a job that asks for the method, before its regions are set up.</summary>
    /// <exception cref="JobException">The job cannot be run.</exception>
    void Check(Job job, Model model)
    {
    }

    /// <summary>Makes the method ready for a job that asks for it.</summary>
    /// <exception cref="JobException">The method cannot be used on one of the regions.</exception>
    IMethod Open(Plan plan);

    /// <summary>The same for a method that builds on those which run before it.</summary>
    IMethod Open(Plan plan, IReadOnlyList<IMethod> earlier) => Open(plan);

    /// <summary>The job without those of the method's settings that other methods never read.</summary>
    Job WithoutSettings(Job job) => job;

    /// <summary>Adds the method's settings, if the job has them, to its stored form.</summary>
    void Write(Job job, JobMessage message)
    {
    }

    /// <summary>The job with the settings that <see cref="Write"/> stored.</summary>
    Job Read(JobMessage message, Job job) => job;
}

/// <summary>What a phase depends on and what it stores. Neighbouring phases of one name count as one.</summary>
/// <param name="Fields">The numbers of the fields that it writes in a region's tally.</param>
/// <param name="Settings">
/// Given a job and a blank one, it fills in the blank with the settings that the phase reads, beyond those that all phases do.
/// </param>
internal sealed record PhaseKind(string Name, int[] Fields, Func<Job, Job, Job> Settings)
{
    /// <summary>The name of a phase whose results this one starts from, other than the first phase of all.</summary>
    public string? Follows { get; init; }

    /// <summary>The axes of the job's grid and then of each region's, for a phase that reads their ranges.</summary>
    public static IReadOnlyList<Setting> AxesOf(Job job) =>
        [.. job.Grid.Concat(job.Regions.SelectMany(region => region.Settings)).Where(setting => setting.IsAxis)];
}
