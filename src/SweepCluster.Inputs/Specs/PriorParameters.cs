using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Adds to a model the parameters that only priors name, such as the mean and the spread of pooled regions.</summary>
internal static partial class PriorParameters
{
    /// <summary>A name that the spec gives no values is more likely misspelt than new, and is left for the engine to refuse.</summary>
    public static ModelDefinition AddTo(ModelDefinition model, TomlSection root)
    {
        var entries = root.Section("estimate")?.Entries.Where(entry => entry.Kind == TomlKind.Section) ?? [];
        var uses = entries
            .SelectMany(NamesIn, (entry, name) => (Name: name, User: ArrayOf(entry.Key)))
            .ToLookup(use => use.Name, use => use.User);
        if (uses.Count == 0 || root.Find("simulate") is not null)
        {
            return model;
        }

        model = NoiseParameters.AddTo(model, SeriesSection.All(root), root);
        var known = TakenNames.Of(model);
        var keys = MethodSection.ParameterTables(root).Concat(root.Sections("arrays")).Concat(root.Sections("region"))
            .SelectMany(table => table.Entries)
            .Where(entry => uses.Contains(ArrayOf(entry.Key)) && !known.Contains(ArrayOf(entry.Key)));
        RefuseMisspelt(entries, known);
        foreach (var alike in keys.GroupBy(entry => ArrayOf(entry.Key)))
        {
            // An array is declared by the key that has only indices.
            var entry = alike.MaxBy(one => ElementName.Parse(one.Key)?.Subscripts.Count(IsIndex) ?? -1)!;
            var about = $"in the prior of {Wording.List(uses[alike.Key].Distinct(), 3)}";
            try
            {
                model = ModelChecker.Expand(model with { Parameters = [.. model.Parameters, new(entry.Key) { About = about }] });
            }
            catch (JobException fault)
            {
                throw entry.KeyError(fault.Message);
            }
        }

        return model;

        bool IsIndex(string subscript) => model.Indices.Any(index => index.Name == subscript);
    }

    /// <summary>Where a prior misspells a new parameter, the fault is there, and not in the entry that nothing names.</summary>
    private static void RefuseMisspelt(IEnumerable<TomlValue> entries, HashSet<string> known)
    {
        var keys = entries.Select(entry => ArrayOf(entry.Key)).ToList();
        var unused = keys.Except(known).Except(entries.SelectMany(NamesIn)).ToList();
        foreach (var entry in entries)
        {
            foreach (var name in NamesIn(entry).Except(known).Except(keys))
            {
                if (Suggestion.For(name, unused) is { Length: > 0 } nearest)
                {
                    throw entry.AsSection().Require("prior").Error($"The name '{name}' is unknown.{nearest}");
                }
            }
        }
    }

    private static string ArrayOf(string key) => ElementName.Parse(key)?.Array ?? key;

    private static IEnumerable<string> NamesIn(TomlValue entry) => entry.AsSection().Find("prior") is { Kind: TomlKind.Text } prior
        ? Name().Matches(prior.AsFormula()).Select(match => match.Value)
        : [];

    /// <summary>A word that is neither called, as a function is, nor the name of an argument.</summary>
    [GeneratedRegex(@"(?<![\w.])(?>[\p{L}_][\p{L}0-9_]*)(?!\s*(\(|=(?!=)))")]
    private static partial Regex Name();
}
