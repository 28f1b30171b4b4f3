using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Arrays;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>
/// Rewrites a spec with a key for each element of an array, and with its <c>arrays</c> as single values beside the other settings.
/// Each new key keeps the place of the one that it comes from, so the other readers see only scalars and still blame the right line.
/// </summary>
internal sealed class ArraySections(ModelDefinition model)
{
    private const string Arrays = "arrays";

    /// <summary>Elements that a spec may set, over all its sections.</summary>
    private const int MostElements = 2_000_000;

    private readonly IReadOnlyDictionary<string, ModelArray> arrays = ModelArray.OfParameters(model);

    /// <summary>For each element's entry, the key that it comes from.</summary>
    private readonly Dictionary<TomlValue, ElementKey> keys = [];
    private double elements;

    /// <summary>The tables that were read.</summary>
    public List<InputFile> Files { get; } = [];

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public TomlSection Expand(TomlSection root)
    {
        if (arrays.Count == 0)
        {
            return root.Find(Arrays) is { } stray ? throw stray.KeyError($"The model {model.Name} has no parameter with an index.") : root;
        }

        string[][] tables = [["grid"], .. MethodSection.ParameterPaths, SensitivitySection.ParameterPath];
        root = tables.Aggregate(root, (before, path) => Rewrite(before, path, Spell));
        root = root.With(root.Entries.Select(entry => entry.Key is "region" or "scenario"
            ? entry.With(content: entry.AsList().Select(one => one.With(content: Own(one.AsSection()))).ToList())
            : entry));
        return Settle(root);
    }

    /// <summary>An expanded section without some elements, where it sets them by a key that sets others too.</summary>
    public TomlSection Leaving(TomlSection section, IReadOnlySet<string> elements) => Without(section, one => elements.Contains(one.Key));

    /// <summary>A section with another table in place of the one that some keys lead to, if that is there.</summary>
    private static TomlSection Rewrite(TomlSection section, string[] path, Func<TomlSection, TomlSection> change) => path.Length == 0
        ? change(section)
        : section.With(section.Entries.Select(entry =>
            entry.Key == path[0] ? entry.With(content: Rewrite(entry.AsSection(), path[1..], change)) : entry));

    /// <summary>Settles which table gives each element its value, and moves <c>[arrays]</c> into <c>[grid]</c>.</summary>
    private TomlSection Settle(TomlSection root)
    {
        // A fit leaves parameters free by estimating them, and a simulation by making them uncertain.
        string[] freePath = root.Find("simulate") is null ? ["estimate"] : SensitivitySection.ParameterPath;
        var (grid, free) = (root.Section("grid"), root.Section(freePath));
        root = Rewrite(root, ["grid"], section => Without(section, free));
        root = Rewrite(root, freePath, section => Without(section, grid));
        if (root.Find(Arrays) is { } given)
        {
            var values = ValuesOf(given.AsSection());
            root = root.With(root.Entries.Where(entry => entry != given).Concat(grid is null ? [given.With("grid", values.With([]))] : []));
            root = Rewrite(root, freePath, section => Without(section, values));
            root = Rewrite(root, ["grid"], section => WithValues(section, values, root.Section(freePath)));
        }

        // An element that is fixed takes no prior or the like from a key for its whole array, but one that is swept does.
        var single = root.Section("grid") is { } all ? all.With(all.Entries.Where(IsSingle)) : null;
        return MethodSection.ParameterPaths.Aggregate(root, (before, path) => Rewrite(before, path, section => Without(section, single)));
    }

    private static bool IsSingle(TomlValue value) => value.Kind != TomlKind.Section && value.AsList().Count == 1;

    /// <summary>A region or a scenario, which may have <c>arrays</c> of its own.</summary>
    private TomlSection Own(TomlSection section) => section.Find(Arrays) is { } given && model.Parameters.All(one => one.Name != Arrays)
        ? WithValues(Spell(section.With(section.Entries.Where(entry => entry != given))), ValuesOf(given.AsSection()), null)
        : Spell(section);

    /// <summary>
    /// A section without the elements that another one sets by a key that names more groups. A key that would lose all its elements
    /// keeps them, so that it is never passed over in silence.
    /// </summary>
    private TomlSection Without(TomlSection section, TomlSection? other) =>
        Without(section, value => other?.Find(value.Key) is { } rival && keys[rival].Free.Count < keys[value].Free.Count);

    private TomlSection Without(TomlSection section, Func<TomlValue, bool> loses)
    {
        var lost = section.Entries.Where(keys.ContainsKey).GroupBy(value => keys[value].Entry)
            .Where(ofKey => !ofKey.All(loses))
            .SelectMany(ofKey => ofKey.Where(loses));
        return section.With(section.Entries.Except(lost));
    }

    /// <summary>Gives each element that a key names that key's whole value.</summary>
    private TomlSection Spell(TomlSection section) => section.With(ByElement(section, key =>
    {
        // A list here is an axis, which is easily mistaken for the array's values.
        var (entry, array) = (key.Entry, key.Array);
        return entry.Key == array.Name && (entry.Kind == TomlKind.List || (entry.Kind == TomlKind.Text && entry.CanName(entry.AsFormula())))
            ? throw entry.KeyError(
                $"{array} is an array. Give its values under [arrays], or in a region or scenario as arrays.{array.Name} = [...]. "
                + $"To sweep each element over a list, write \"{array}\" = [...].")
            : key.Elements.Select(element => entry.With(element));
    }));

    /// <summary>Adds the values of arrays to a section, but for the elements that it keeps for itself or that are free.</summary>
    private TomlSection WithValues(TomlSection section, TomlSection values, TomlSection? free)
    {
        section = Without(section, values);
        var verb = free?.Title.Contains("sensitivity", StringComparison.Ordinal) == true ? "uncertain" : "estimated";
        bool IsSet(string element) => (section.Find(element) ?? free?.Find(element)) is not null;
        return values.Entries.Select(value => keys[value]).Distinct().FirstOrDefault(key => key.Elements.All(IsSet))?.Entry is { } idle
            ? throw idle.KeyError($"'{idle.Key}' would have no effect, since all its elements are set or {verb}. Remove it.")
            : section.With(section.Entries.Concat(values.Entries.Where(value => !IsSet(value.Key))));
    }

    /// <summary>A table of arrays, with one number or date for each element.</summary>
    private TomlSection ValuesOf(TomlSection given)
    {
        if (given.Entries.FirstOrDefault(entry => ElementKey.Read(entry, arrays) is null) is { } unknown)
        {
            var name = ElementName.ArrayOf(unknown.Key);
            throw unknown.KeyError(
                $"The model {model.Name} has no parameter '{name}' with an index.{Suggestion.For(name, arrays.Keys)} "
                + $"Its arrays are {List(arrays.Values.Select(array => array.ToString()), 20)}.");
        }

        return given.With(ByElement(given, key => key.Elements.Zip(Values(key.Entry, key.Free), (element, value) => value.With(element))));
    }

    /// <summary>A section's entries, with one for each element. Of two keys for one, that which names more groups wins.</summary>
    private List<TomlValue> ByElement(TomlSection section, Func<ElementKey, IEnumerable<TomlValue>> spell)
    {
        var winners = new OrderedDictionary<string, TomlValue>();
        var ties = new Dictionary<string, ElementKey>();
        foreach (var entry in section.Entries)
        {
            if (ElementKey.Read(entry, arrays) is not { } key)
            {
                winners[entry.Key] = entry;
                continue;
            }

            elements += key.Free.Aggregate(1.0, (product, dimension) => product * dimension.Groups.Count);
            if (elements > MostElements)
            {
                throw entry.KeyError($"With '{entry.Key}', the spec sets more than the limit of {MostElements:N0} elements in all.");
            }

            var free = key.Free.Count;
            foreach (var value in spell(key))
            {
                var others = winners.TryGetValue(value.Key, out var winner) ? keys[winner].Free.Count : int.MaxValue;
                if (free < others)
                {
                    winners[value.Key] = value;
                    keys[value] = key;
                    ties.Remove(value.Key);
                }
                else if (free == others)
                {
                    ties[value.Key] = key;
                }
            }
        }

        foreach (var (element, key) in ties)
        {
            throw key.Entry.KeyError($"Both '{keys[winners[element]].Entry.Key}' and '{key.Entry.Key}' set {element}. Keep one.");
        }

        return [.. winners.Values];
    }

    /// <summary>One number or date for each element, the last index varying fastest.</summary>
    private IEnumerable<TomlValue> Values(TomlValue entry, IReadOnlyList<ArrayDimension> free)
    {
        var isTable = entry.Kind == TomlKind.Section
            ? entry.AsSection().Find("file") is { Kind: TomlKind.Text }
            : entry.Kind == TomlKind.Text && entry.TryDate() is null;
        if (!isTable)
        {
            return entry.Kind is TomlKind.List or TomlKind.Section
                ? Nested(entry, free)
                : Enumerable.Repeat(Single(entry), free.Aggregate(1, (product, dimension) => product * dimension.Groups.Count));
        }

        var (reading, file) = ArrayFile.Read(entry, free);
        Files.Add(file);
        Notes.Add(reading.Note);
        Warnings.AddRange(reading.Warnings);
        return reading.Values.Select(value => entry.With(content: value));
    }

    private static IEnumerable<TomlValue> Nested(TomlValue value, IReadOnlyList<ArrayDimension> free)
    {
        if (free is not [var dimension, ..])
        {
            return [Single(value)];
        }

        var items = value.Kind == TomlKind.Section
            ? [.. dimension.Groups.Select(group => value.AsSection().Require(group))]
            : value.AsList();
        if (value.Kind == TomlKind.Section)
        {
            value.AsSection().Allow(dimension.Groups);
        }
        else if (value.Kind != TomlKind.List || items.Count != dimension.Groups.Count)
        {
            var wanted = Plural(dimension.Groups.Count, free.Count == 1 ? "number" : "list");
            throw value.Error(
                $"'{value.Key}' needs a list of {wanted} here, one for each group of {dimension.Index} ({dimension}), but "
                + (value.Kind == TomlKind.List ? $"this one has {items.Count}." : "this is no list."));
        }

        return items.SelectMany(item => Nested(item, [.. free.Skip(1)]));
    }

    private static TomlValue Single(TomlValue value) =>
        value.Kind == TomlKind.Number || value.TryDate() is not null ? value : throw value.Expected("one number or date here");
}
