using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Adds to a model the parameters that only its errors have, so that one model serves under any loss.</summary>
internal static partial class NoiseParameters
{
    public static ModelDefinition AddTo(ModelDefinition model, IReadOnlyList<SeriesSection> series, TomlSection root)
    {
        var added = new List<Parameter>();
        if (series.Any(one => one.Loss.Noise == NoiseKind.Dispersion && one.Noise is null))
        {
            added.Add(new(FitOptions.Dispersion) { Above = 0, About = "the variance of a count is mean + mean^2 / dispersion" });
        }

        foreach (var noise in series.Select(one => one.Noise).OfType<TomlValue>())
        {
            added.AddRange(NamedBy(noise, model, root));
        }

        var lacking = added.DistinctBy(parameter => parameter.Name).Where(one => !model.Parameters.Any(own => own.Name == one.Name));
        return added.Count == 0 ? model : model with { Parameters = [.. model.Parameters, .. lacking] };
    }

    /// <summary>
    /// A name that the spec gives no values is more likely misspelt than new, unless it is the whole formula and like no other.
    /// </summary>
    private static IEnumerable<Parameter> NamedBy(TomlValue noise, ModelDefinition model, TomlSection root)
    {
        var formula = noise.AsFormula().Trim();
        List<string> known = [SeriesOptions.Predicted, .. TakenNames.Of(model)];
        var about = noise.Key switch
        {
            "sd" => "the standard deviation of an observation",
            "chance" => "the chance of being counted",
            _ => "the dispersion of a count",
        };
        foreach (var name in Name().Matches(formula).Select(match => match.Value).Except(known))
        {
            if (name == formula && (IsSet(name, root) || Suggestion.Nearest(name, known) is null))
            {
                yield return new(name) { Above = 0, Max = noise.Key == "chance" ? 1 : null, About = about };
            }
            else if (IsSet(name, root))
            {
                yield return new(name) { About = $"a part of {about}" };
            }
        }
    }

    private static bool IsSet(string name, TomlSection root) =>
        MethodSection.ParameterTables(root).Concat(root.Sections("region")).Any(section => section.Find(name) is not null);

    [GeneratedRegex(@"(?<![\w.])(?>[\p{L}_][\p{L}0-9_]*)(?!\s*[(\[])")]
    private static partial Regex Name();
}
