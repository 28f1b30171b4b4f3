using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[bootstrap]</c>.</summary>
internal sealed class BootstrapSection : MethodSection
{
    public override IReadOnlyList<string> Keys => ["bootstrap"];

    public override Job Read(TomlSection root, SettingReader settings, Job job)
    {
        if (root.Section("bootstrap") is not { } keys)
        {
            return job;
        }

        keys.Allow("replicates", "block_days", "level", "seed", "permutations");
        var defaults = new BootstrapOptions();
        var options = new BootstrapOptions
        {
            Replicates = keys.Find("replicates")?.AsInteger(1, Limits.Replicates) ?? defaults.Replicates,
            BlockDays = keys.Find("block_days")?.AsInteger(1, Limits.Days) ?? defaults.BlockDays,
            Level = FitSections.Level(keys) ?? defaults.Level,
            Seed = keys.Find("seed")?.AsLong() ?? defaults.Seed,
            Permutations = keys.Find("permutations")?.AsInteger(0, Limits.Permutations) ?? defaults.Permutations,
        };
        return job with { Bootstrap = options };
    }

    public override IEnumerable<string> Describe(Job job)
    {
        if (job.Bootstrap is { } options)
        {
            yield return $"Bootstrap: {Plural(options.Replicates, "replicate")} in blocks of {Plural(options.BlockDays, "day")}, "
                + $"and {Plural(options.Permutations, "permutation")}";
        }
    }

    public override string?[]? PathTo(JobPlace place) => place.Part == JobPart.Bootstrap ? ["bootstrap", place.Key] : null;
}
