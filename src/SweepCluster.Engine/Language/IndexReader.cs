using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Checks a model's indices and finds the groups of each.</summary>
internal static class IndexReader
{
    public static Dictionary<string, ArrayDimension> Read(ModelDefinition model)
    {
        var all = model.Indices;
        Require.That(all.Count <= Limits.Indices, new(JobPart.Index), $"A model may have {Limits.Indices} indices at most.");
        Require.Distinct(all.Select(index => index.Name), (_, name) => new(JobPart.Index, name), "index");
        return all.ToDictionary(index => index.Name, index => new ArrayDimension(index.Name, GroupsOf(index, all)));
    }

    private static IReadOnlyList<string> GroupsOf(ModelIndex index, IReadOnlyList<ModelIndex> all)
    {
        var place = new JobPlace(JobPart.Index, index.Name);
        FormulaParser.RequireName(index.Name, place);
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
