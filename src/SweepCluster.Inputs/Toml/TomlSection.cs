using SweepCluster.Engine.Jobs;

namespace SweepCluster.Inputs.Toml;

/// <summary>A TOML table, however it was written, with its keys in the order of the file.</summary>
/// <param name="title">What errors call it, such as <c>[data]</c>.</param>
internal sealed class TomlSection(TomlSource source, string title, int offset)
{
    private readonly OrderedDictionary<string, TomlValue> entries = new(StringComparer.Ordinal);

    public string Title => title;

    /// <summary>The path of the file that holds the section.</summary>
    public string File => source.Path;

    public IReadOnlyList<TomlValue> Entries => entries.Values;

    public TomlValue? Find(string key) => entries.GetValueOrDefault(key);

    /// <param name="example">A value to show when the key is missing.</param>
    public TomlValue Require(string key, string? example = null)
    {
        var advice = example is null ? "" : $" Add it, as in {key} = {example}.";
        return Find(key) ?? throw Error($"'{key}' is missing from {title}.{advice}");
    }

    /// <summary>The table under a key, or under several that each lie within the one before, if it is there.</summary>
    public TomlSection? Section(params ReadOnlySpan<string> path) => path.IsEmpty ? this : Find(path[0])?.AsSection().Section(path[1..]);

    /// <summary>The tables of an array such as <c>[[region]]</c>: none if the key is missing.</summary>
    public IReadOnlyList<TomlSection> Sections(string key, int limit = int.MaxValue)
    {
        var items = Find(key)?.AsList() ?? [];
        return items.Count <= limit
            ? [.. items.Select(item => item.AsSection())]
            : throw items[limit].Error($"'{key}' is given more often than the limit of {limit:N0} times.");
    }

    /// <summary>Refuses any other key, since a misspelt one would silently do nothing.</summary>
    public TomlSection Allow(params IReadOnlyCollection<string> keys)
    {
        if (Entries.FirstOrDefault(entry => !keys.Contains(entry.Key)) is { } unknown)
        {
            var hint = Suggestion.For(unknown.Key, keys) is { Length: > 0 } nearest
                ? nearest
                : $" The keys here are: {string.Join(", ", keys)}.";
            throw unknown.KeyError($"Unknown key '{unknown.Key}' in {title}.{hint}");
        }

        return this;
    }

    /// <summary>A section at the same place with other entries, each of which keeps its own place.</summary>
    public TomlSection With(IEnumerable<TomlValue> values)
    {
        var section = new TomlSection(source, title, offset);
        foreach (var value in values)
        {
            section.Add(value);
        }

        return section;
    }

    public InputException Error(string cause) => source.Error(offset, cause);

    internal void Add(TomlValue value) => entries.Add(value.Key, value);
}
