using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>A file that a spec names. These are found from the spec's text alone, so that a user can be asked for them.</summary>
/// <param name="Path">As the spec has it.</param>
/// <param name="Role">What the file is for, as a heading.</param>
/// <param name="Hint">A sentence, if the spec may not mean a file at all.</param>
internal sealed record NamedFile(string Path, string Role, string? Hint = null)
{
    /// <summary>In the order of the spec. A value of the wrong kind is passed over, since reading the spec will refuse it.</summary>
    public static IEnumerable<NamedFile> AllIn(TomlSection spec) =>
        Texts(spec, []).Select(text => Of(text.Keys, text.Value)).OfType<NamedFile>();

    /// <summary>Every text that is not blank, with the keys that lead to it.</summary>
    private static IEnumerable<(string[] Keys, TomlValue Value)> Texts(TomlSection section, string[] keys) =>
        section.Entries.SelectMany(entry => entry.AsList().SelectMany(value => value.Kind switch
        {
            TomlKind.Section => Texts(value.AsSection(), [.. keys, entry.Key]),
            TomlKind.Text when !string.IsNullOrWhiteSpace((string)value.Content) => [([.. keys, entry.Key], value)],
            _ => [],
        }));

    private static NamedFile? Of(string[] keys, TomlValue value)
    {
        if (keys is ["model"])
        {
            return Model(value.AsText().Trim());
        }

        // Most tables may be named by a path alone, or by a table of settings with a key 'file'.
        var role = (keys is [_, _, .., "file"] ? keys[..^1] : keys) switch
        {
            ["data" or "series", "file"] => "Data",
            ["regions", "parameters"] => "Parameters",
            ["regions", "populations"] => "Populations",
            ["regions", "lockdowns"] => "Lockdowns",
            ["simulate", "table"] => "Parameters",
            ["inputs", _] => "Input",
            ["arrays", _] or ["region" or "scenario", "arrays", _] when value.TryDate() is null => "Array",
            _ => null,
        };
        return role is null ? null : new(value.AsText(), role);
    }

    private static NamedFile? Model(string name)
    {
        var hint = name.AsSpan().ContainsAny("./\\")
            ? null
            : $"No built-in model has this name.{Suggestion.For(name, BuiltInModels.Names)}";
        return BuiltInModels.Find(name) is null ? new(name, "Model", hint) : null;
    }
}
