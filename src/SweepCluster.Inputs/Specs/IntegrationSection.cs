using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Compatibility;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Which steps a continuous model takes.</summary>
/// <param name="Explanation">Sentences that say which, why, and how to choose.</param>
/// <param name="IsSideEffect">Whether they are adaptive only because of a key that is about something else.</param>
internal sealed record StepChoice(string Explanation, bool IsSideEffect);

/// <summary>Reads <c>[integration]</c>, and chooses between fixed and adaptive steps where nothing else does.</summary>
internal static class IntegrationSection
{
    /// <returns>The model with its steps. A discrete or random one has no choice.</returns>
    public static (ModelDefinition Model, StepChoice? Choice) Apply(ModelDefinition written, TomlSection root, bool isRandom)
    {
        var keys = root.Section("integration");
        var model = keys is null ? written : Read(written, keys);
        if (model.Time == TimeKind.Discrete || isRandom)
        {
            return (model, null);
        }

        if (model is not { Step: null, Tolerance: null })
        {
            var own = keys?.Find("step") ?? keys?.Find("tolerance") ?? keys?.Find("max_steps");
            return Explained(model, own is null ? "the model chooses them" : $"[integration] has '{own.Key}'");
        }

        var adaptive = model with { Tolerance = ModelDefinition.UsualTolerance };
        if (model.Events.Count > 0)
        {
            // Only adaptive steps meet an event at its very time.
            return Explained(adaptive, "the model has events");
        }

        return AdaptiveKeys.First(root, entry => IsParameter(entry.Key, model) && SettingReader.IsFormula(entry)) is { } key
            ? Explained(adaptive, $"the spec has '{key.Key}' on line {key.Line}", isSideEffect: true)
            : Explained(model, "neither the spec nor the model chooses");
    }

    /// <summary>The longest fixed step, as in "0.25 days" or "one week".</summary>
    public static string StepOf(ModelDefinition model)
    {
        var units = model.Unit.ToString().ToLowerInvariant();
        return model.Time == TimeKind.Discrete || model.LongestStep == 1 ? $"one {units[..^1]}" : $"{model.LongestStep:g4} {units}";
    }

    private static ModelDefinition Read(ModelDefinition model, TomlSection keys)
    {
        if (model.Time == TimeKind.Discrete)
        {
            if (model.WarmUp is not null && keys.Find("warm_up") is { } length)
            {
                keys.Allow("warm_up");
                return model with { WarmUp = length.AsInteger(1, Limits.Steps).ToString(CultureInfo.InvariantCulture) };
            }

            throw keys.Error($"The model {model.Name} is discrete and takes whole steps. Remove [integration].");
        }

        if (model.WarmUp is null && keys.Find("warm_up_steps") is { } stray)
        {
            throw stray.KeyError($"The model {model.Name} has no warm-up. Remove 'warm_up_steps'.");
        }

        return StepKeys.Apply(model, keys.Allow("step", "warm_up_steps", "tolerance", "max_steps"));
    }

    /// <summary>The dispersion is a parameter of any model that is fitted with the negative binomial loss.</summary>
    private static bool IsParameter(string key, ModelDefinition model)
    {
        var name = ElementName.Parse(key)?.Array ?? key;
        return name == FitOptions.Dispersion || model.Parameters.Any(parameter => ElementName.ArrayOf(parameter.Name) == name);
    }

    private static (ModelDefinition, StepChoice) Explained(ModelDefinition model, string reason, bool isSideEffect = false)
    {
        var step = model.LongestStep;
        var explanation = model.Tolerance is { } tolerance
            ? $"Steps: adaptive, with a tolerance of {tolerance:0.###e0}, because {reason}. "
                + $"For fixed ones, which are quicker on a large grid, set step = {step:g4} under [integration]."
            : $"Steps: fixed, of at most {StepOf(model)}, because {reason}. "
                + $"For adaptive ones, set tolerance = {ModelDefinition.UsualTolerance:0e0} under [integration].";
        return (model, new(explanation, isSideEffect));
    }
}
