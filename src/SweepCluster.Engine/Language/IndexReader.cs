using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Checks a model's indices, finds the groups of each, and words the errors of their use.</summary>
internal static class IndexReader
{
    public static Dictionary<string, ArrayDimension> Read(ModelDefinition model)
    {
        var all = model.Indices;
        Require.That(all.Count <= Limits.Indices, new(JobPart.Index), $"A model may have {Limits.Indices} indices at most.");
        Require.Distinct(all.Select(index => index.Name), (_, name) => new(JobPart.Index, name), "index");
        return all.ToDictionary(index => index.Name, index => new ArrayDimension(index.Name, GroupsOf(index, all)));
    }

    /// <summary>The group at which each index of an entry's key stands in one of its elements.</summary>
    public static Dictionary<string, string> GroupsIn(string element, string? key, IReadOnlyDictionary<string, ArrayDimension> indices)
    {
        var groups = new Dictionary<string, string>();
        if (key is not null && ElementName.Parse(key) is { } declared && ElementName.Parse(element) is { } named)
        {
            foreach (var (index, group) in declared.Subscripts.Zip(named.Subscripts))
            {
                if (indices.GetValueOrDefault(index)?.PlaceOf(group) >= 0)
                {
                    groups[index] = group;
                }
            }
        }

        return groups;
    }

    public static string SecondIndex(string index) => $"Declare a second index over the same groups, such as {index}2 = \"{index}\".";

    public static string NoIndex(string name, IEnumerable<string> indices) =>
        $"'{name}' is not an index.{Suggestion.For(name, indices)} Indices are declared under [indices].";

    public static string NoGroup(string array, string group, ArrayDimension dimension, IEnumerable<string> indices) =>
        $"'{group}' is neither an index nor a group of {array}.{Suggestion.For(group, dimension.Groups.Concat(indices))} "
        + $"The groups of {dimension.Index} are {dimension}.";

    private static IReadOnlyList<string> GroupsOf(ModelIndex index, IReadOnlyList<ModelIndex> all)
    {
        var place = new JobPlace(JobPart.Index, index.Name);
        Identifiers.RequireAvailable(index.Name, place);
        Require.That(index.Name is not ("first" or "last"), place, $"'{index.Name}' already names a group. Choose another name.");
        Require.That(
            new[] { index.Groups.Count > 0, index.Count is not null, index.SameAs is not null }.Count(isGiven => isGiven) == 1,
            place,
            $"The index {index.Name} needs a list of groups, a count, or the name of another index.");
        if (index.SameAs is { } other)
        {
            var names = all.Where(one => one.SameAs is null).Select(one => one.Name);
            return all.FirstOrDefault(one => one.Name == other && one.SameAs is null) is { } own
                ? GroupsOf(own, all)
                : throw new JobException(place, $"'{other}' is not an index with groups of its own.{Suggestion.For(other, names)}");
        }

        var count = index.Count ?? index.Groups.Count;
        Require.That(count is >= 1 and <= Limits.Groups, place, $"An index may have from 1 to {Limits.Groups:N0} groups, not {count:N0}.");
        foreach (var group in index.Groups)
        {
            Require.Name(group, place);
            Require.That(
                group == group.Trim() && !group.Any(c => char.IsControl(c) || c is '[' or ']' or ',' or '\'' or '"'),
                place,
                $"'{group}' cannot name a group. Use no square bracket, comma or quote, and no space at either end.");
            Require.That(all.All(one => one.Name != group), place, $"'{group}' is the name of both a group and an index. Rename one.");
        }

        Require.Distinct(index.Groups, (_, _) => place, "group");
        return index.Count is null ? index.Groups : ModelIndex.Numbers(count);
    }
}
