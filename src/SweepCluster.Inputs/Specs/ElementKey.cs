using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>A key of a spec that names elements of an array: <c>size</c>, <c>size[old]</c> or <c>contacts[old, b]</c>.</summary>
/// <param name="Groups">For each of the array's indices, the one group that the key names, or null for all.</param>
internal sealed record ElementKey(TomlValue Entry, ModelArray Array, IReadOnlyList<string?> Groups)
{
    /// <summary>The indices over which it runs.</summary>
    public IReadOnlyList<ArrayDimension> Free { get; } = [.. Array.Dimensions.Where((_, place) => Groups[place] is null)];

    public IEnumerable<string> Elements => Array.ElementsWith(Groups);

    /// <summary>Null if the key names no array.</summary>
    public static ElementKey? Read(TomlValue entry, IReadOnlyDictionary<string, ModelArray> arrays)
    {
        var name = ElementName.Parse(entry.Key);
        if (!arrays.TryGetValue(name?.Array ?? entry.Key, out var array))
        {
            return null;
        }

        if (name is null)
        {
            return new(entry, array, new string?[array.Dimensions.Count]);
        }

        string? GroupOf(string subscript, ArrayDimension dimension) => dimension.Find(subscript) switch
        {
            >= 0 and var place => dimension.Groups[place],
            _ when subscript == dimension.Index => null,
            _ => throw entry.KeyError(
                $"'{subscript}' is not a group of {array}.{Suggestion.For(subscript, dimension.Groups)} Write one of {dimension}, "
                + $"or {dimension.Index} for all of them."),
        };

        return name.Subscripts.Count == array.Dimensions.Count
            ? new(entry, array, [.. name.Subscripts.Zip(array.Dimensions, GroupOf)])
            : throw entry.KeyError($"'{entry.Key}' does not have the shape of {array}.");
    }
}
