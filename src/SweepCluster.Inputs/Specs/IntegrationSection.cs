using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[integration]</c>, and chooses between fixed and adaptive steps where nothing else does.</summary>
internal static class IntegrationSection
{
    /// <summary>A spec with only these keys keeps fixed steps, so that it keeps the numbers that it has always given.</summary>
    private static readonly string[] FixedStepKeys =
    [
        "model", "data", "region", "regions", "inputs", "grid", "fit", "bootstrap", "posterior", "scenario", "simulate", "integration",
        "report", "indices", "arrays",
    ];

    private static readonly string[] FixedStepDataKeys =
    [
        "file", "start", "end", "shift_days", "compare", "measure", "counts", "missing", "date_column", "region_column", "count_column",
        "where", "exclude", "sum", "sheet", "date_order", "decimal", "separator", "encoding",
    ];

    private static readonly string[] FixedStepFitKeys = ["output", "loss", "tolerance", "level"];

    public static ModelDefinition Apply(ModelDefinition model, TomlSection root)
    {
        if (root.Section("integration") is { } keys)
        {
            model = Read(model, keys);
        }

        var isOpen = model is { Time: TimeKind.Continuous, Step: null, Tolerance: null };

        // Only adaptive steps meet an event at its very time.
        return isOpen && (model.Events.Count > 0 || PrefersAdaptiveSteps(root))
            ? model with { Tolerance = ModelDefinition.UsualTolerance }
            : model;
    }

    private static ModelDefinition Read(ModelDefinition model, TomlSection keys)
    {
        if (model.Time == TimeKind.Discrete)
        {
            throw keys.Error($"The model {model.Name} is discrete and takes whole steps. Remove [integration].");
        }

        if (model.WarmUp is null && keys.Find("warm_up_steps") is { } stray)
        {
            throw stray.KeyError($"The model {model.Name} has no warm-up. Remove 'warm_up_steps'.");
        }

        keys.Allow("step", "warm_up_steps", "tolerance", "max_steps");
        return StepKeys.Apply(model, keys);
    }

    private static bool PrefersAdaptiveSteps(TomlSection root) =>
        HasOther(root, FixedStepKeys)
        || HasOther(root.Section("data"), FixedStepDataKeys)
        || HasOther(root.Section("fit"), FixedStepFitKeys)
        || root.Section("data")?.Find("counts")?.AsText().Trim().ToLowerInvariant().Replace('_', '-') is "new" or "monthly" or "line-list"
        || root.Sections("region", Limits.Regions)
            .Any(region => region.Entries.Any(entry => entry.Key != "name" && SettingReader.IsFormula(entry)));

    private static bool HasOther(TomlSection? section, string[] keys) => section?.Entries.Any(entry => !keys.Contains(entry.Key)) == true;
}
