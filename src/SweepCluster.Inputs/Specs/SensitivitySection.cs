using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[sensitivity]</c> and <c>[sensitivity.parameters]</c>.</summary>
internal static class SensitivitySection
{
    private const string Example = "\"Uniform(1.5, 3)\"";

    /// <summary>The keys that lead to the table of uncertain parameters.</summary>
    public static string[] ParameterPath => ["sensitivity", "parameters"];

    public static SensitivityOptions? Read(TomlSection root, SettingReader settings)
    {
        if (root.Section("sensitivity")?.Allow("samples", "seed", "level", "parameters") is not { } keys)
        {
            return null;
        }

        if (root.Section("random")?.Find("runs") is { } runs)
        {
            throw runs.KeyError("'runs' would have no effect, since the design decides the runs. Set 'samples' under [sensitivity].");
        }

        var entries = settings.Entries(keys.Section("parameters"));
        if (entries.Count == 0)
        {
            throw keys.Error($"No parameter is uncertain. List some under [sensitivity.parameters], as in r0 = {Example}.");
        }

        var defaults = new SensitivityOptions([.. entries.Select(Parameter)]);
        return defaults with
        {
            Samples = keys.Find("samples")?.AsInteger(2, Limits.DesignSamples) ?? defaults.Samples,
            Seed = keys.Find("seed")?.AsLong() ?? defaults.Seed,
            Level = FitSections.Level(keys) ?? defaults.Level,
        };
    }

    /// <summary>Before a fit reads its data.</summary>
    public static void RefuseInFit(TomlSection root)
    {
        if (root.Find("simulate") is null && root.Find("sensitivity") is { } stray)
        {
            throw stray.KeyError(SensitivityOptions.NeedsSimulation);
        }
    }

    /// <summary>What the design will do, as a line for <c>sweep check</c>.</summary>
    public static IEnumerable<string> Describe(Job job)
    {
        if (job.Sensitivity is { } options)
        {
            yield return $"Sensitivity: {Plural(options.Parameters.Count, "uncertain parameter")} at {options.Samples:N0} points from seed "
                + $"{options.Seed}, which take {options.RunsOfAnalysis(job.IsRandom):N0} runs for each scenario and grid point";
        }
    }

    /// <summary>The keys that lead to a fault's place.</summary>
    public static string?[] PathTo(JobPlace place) =>
        place.Name is null ? ["sensitivity", place.Key] : [.. ParameterPath, place.Name, place.Key];

    private static UncertainParameter Parameter(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Section)
        {
            return new(entry.Key, DistributionOf(entry));
        }

        var keys = entry.AsSection().Allow("distribution", "from", "to");
        var from = keys.Find("from")?.AsNumber() + 0.0;
        var to = keys.Find("to")?.AsNumber() + 0.0;
        var example = from < to ? $"\"Uniform({from}, {to})\"" : Example;
        return new(entry.Key, DistributionOf(keys.Require("distribution", example))) { From = from, To = to };
    }

    private static string DistributionOf(TomlValue value) =>
        value.Kind == TomlKind.Text ? value.AsFormula() : throw value.Expected($"a distribution in quotes, such as {Example}");
}
