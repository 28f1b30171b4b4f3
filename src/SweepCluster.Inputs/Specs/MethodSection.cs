using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>A method's part of a spec that fits: its keys, what they add to the job, and where the job's faults lie among them.</summary>
internal abstract class MethodSection
{
    /// <summary>Each one sees what those before it have added to the job.</summary>
    public static IReadOnlyList<MethodSection> All { get; } =
        [new EstimateSection(), new BootstrapSection(), new PosteriorSection(), new ForecastSection()];

    public static IEnumerable<string[]> ParameterPaths => All.Select(method => method.ParameterPath).OfType<string[]>();

    /// <summary>Its keys at the top level of a spec.</summary>
    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>The keys that lead to its table with an entry for each parameter, if it has such a table.</summary>
    public virtual string[]? ParameterPath => null;

    /// <summary>The tables of a spec that name parameters for all regions: the grid, and then the methods' own.</summary>
    public static IEnumerable<TomlSection> ParameterTables(TomlSection root) =>
        ParameterPaths.Prepend(["grid"]).Select(path => root.Section(path)).OfType<TomlSection>();

    /// <summary>Adds its settings to a job that has no grid or regions yet.</summary>
    public abstract Job Read(TomlSection root, SettingReader settings, Job job);

    /// <summary>Adds what depends on the grid and the regions.</summary>
    public virtual Job Complete(TomlSection root, SettingReader settings, Job job) => job;

    /// <summary>What the method will do, as lines for <c>sweep check</c>.</summary>
    public virtual IEnumerable<string> Describe(Job job) => [];

    /// <summary>The keys that lead to a fault's place, or null if the fault is not this method's.</summary>
    public abstract string?[]? PathTo(JobPlace place);

    protected static bool IsSetByEveryRegion(Job job, string parameter) => job.Regions.All(region =>
        region.Settings.Any(setting => setting.Parameter == parameter) || region.Formulas.Any(one => one.Parameter == parameter));
}
