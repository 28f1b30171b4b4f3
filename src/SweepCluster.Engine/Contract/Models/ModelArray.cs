namespace SweepCluster.Engine.Models;

/// <summary>The shape of an array, as its elements show it.</summary>
public sealed class ModelArray
{
    private ModelArray(string name, ArrayDimension[] dimensions)
    {
        Name = name;
        Dimensions = dimensions;
    }

    public string Name { get; }

    public IReadOnlyList<ArrayDimension> Dimensions { get; }

    /// <summary>Every element's name, the last subscript varying fastest.</summary>
    public IEnumerable<string> Elements => ElementsWith(new string?[Dimensions.Count]);

    /// <summary>The arrays among a model's parameters, by name.</summary>
    public static IReadOnlyDictionary<string, ModelArray> OfParameters(ModelDefinition model) =>
        Among(model.Parameters.Select(parameter => (parameter.Name, parameter.Array)), model);

    /// <summary>The elements that have these subscripts, where null stands for any.</summary>
    public IEnumerable<string> ElementsWith(IReadOnlyList<string?> subscripts) =>
        Combinations([.. Dimensions.Zip(subscripts, (dimension, group) => group is null ? dimension.Groups : [group])])
            .Select(groups => new ElementName(Name, groups).ToString());

    /// <summary>As the model declares it, such as <c>contacts[a, b]</c>.</summary>
    public override string ToString() => new ElementName(Name, [.. Dimensions.Select(dimension => dimension.Index)]).ToString();

    internal static Dictionary<string, ModelArray> Among(IEnumerable<(string Name, string? Array)> entries, ModelDefinition model)
    {
        var indices = model.Indices.Select(index => index.Name).ToHashSet();
        var arrays = new Dictionary<string, ModelArray>();
        foreach (var array in entries.Where(entry => entry.Array is not null).GroupBy(entry => ElementName.ArrayOf(entry.Name)))
        {
            ElementName[] elements = [.. array.Select(entry => ElementName.Parse(entry.Name)!)];
            ElementName[] keys = [.. array.Select(entry => entry.Array!).Distinct().Select(key => ElementName.Parse(key)!)];
            ArrayDimension Dimension(int place) => new(
                keys.Select(key => key.Subscripts[place]).FirstOrDefault(indices.Contains) ?? elements[0].Subscripts[place],
                [.. elements.Select(element => element.Subscripts[place]).Distinct()]);

            arrays[array.Key] = new(array.Key, [.. Enumerable.Range(0, elements[0].Subscripts.Count).Select(Dimension)]);
        }

        return arrays;
    }

    internal static IEnumerable<string[]> Combinations(IReadOnlyList<string>[] choices) => choices.Aggregate(
        (IEnumerable<string[]>)[[]], (heads, groups) => heads.SelectMany(_ => groups, (head, group) => (string[])[.. head, group]));
}

/// <summary>One subscript of an array: the index with which it is declared, and that index's groups.</summary>
public sealed class ArrayDimension
{
    private readonly Dictionary<string, int> places;

    internal ArrayDimension(string index, IReadOnlyList<string> groups)
    {
        Index = index;
        Groups = groups;
        places = groups.Index().ToDictionary(group => group.Item, group => group.Index);
        IsCounted = groups.SequenceEqual(ModelIndex.Numbers(groups.Count));
    }

    public string Index { get; }

    public IReadOnlyList<string> Groups { get; }

    /// <summary>Whether the groups are the numbers from 1 on.</summary>
    public bool IsCounted { get; }

    /// <summary>A group's place from 0, or -1.</summary>
    public int PlaceOf(string group) => places.GetValueOrDefault(group, -1);

    /// <summary>As <see cref="PlaceOf"/>, with <c>first</c> and <c>last</c> for the two ends unless groups have these names.</summary>
    public int Find(string word) => word switch
    {
        _ when places.TryGetValue(word, out var place) => place,
        "first" => 0,
        "last" => Groups.Count - 1,
        _ => -1,
    };

    /// <summary>The groups for a message, with the middle of a long list left out.</summary>
    public override string ToString() => Groups.Count switch
    {
        > 1 when IsCounted => $"1 to {Groups.Count}",
        > 8 => $"{string.Join(", ", Groups.Take(4))}, ..., {Groups[^1]}",
        _ => string.Join(", ", Groups),
    };
}
