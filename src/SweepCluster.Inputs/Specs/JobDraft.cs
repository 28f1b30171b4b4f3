using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Sets;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>A job as the spec states it, before the engine has checked it.</summary>
/// <param name="Sections">The section of each of the job's regions or scenarios. Null for one that the spec does not name.</param>
/// <param name="Files">The data files that were read.</param>
internal sealed record JobDraft(
    Job Job, IReadOnlyList<TomlSection?> Sections, IReadOnlyList<InputFile> Files, IReadOnlyList<string> Notes)
{
    /// <summary>The keys of each series, with the defaults that apply to it.</summary>
    public IReadOnlyList<TomlSection> Series { get; init; } = [];

    /// <summary>A simulation's table of parameters.</summary>
    public SetTable? Table { get; init; }

    /// <summary>What had to be assumed about that table.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
