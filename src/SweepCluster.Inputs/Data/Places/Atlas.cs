using SweepCluster.Engine.Jobs;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Places;

/// <summary>All the areas of one file, to be found by name, alias or code.</summary>
internal sealed class Atlas
{
    private readonly List<Area> _all = [];
    private readonly ILookup<string, Area> _names;
    private readonly ILookup<string, Area> _codes;
    private readonly ILookup<Place?, Area> _places;

    public Atlas(IReadOnlyCollection<Area> outermost)
    {
        // Whether MD is Moldova, Maryland or Madrid shows in the company that it keeps.
        var within = outermost.SelectMany(area => Gazetteer.Find(area.Name).Select(place => place.Within).Distinct())
            .CountBy(country => country)
            .OrderByDescending(pair => pair.Value)
            .ThenBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => pair.Key)
            .FirstOrDefault("");
        foreach (var area in outermost)
        {
            var names = within is "" ? area.Codes.OrderByDescending(code => code.Length).Append(area.Name) : [area.Name];
            area.Place = names.Select(name => Gazetteer.Find(name, within)).FirstOrDefault(place => place is not null);
            area.Title = area.Name;
            Enter(area, outermost.Count > 1 || within is not "" ? $", {area.Name}" : "");
        }

        _names = _all.ToLookup(area => area.Key);
        _codes = _all.SelectMany(area => area.Codes, (area, code) => (area, code))
            .ToLookup(each => NameKey.Of(each.code), each => each.area);
        _places = _all.Where(area => area.Place is not null).ToLookup(area => area.Place);
        _all.ForEach(area => area.IsUnique = !_names[area.Key].Skip(1).Any());
    }

    /// <summary>The areas at a depth, and the outer ones that are not divided so finely, in order of title.</summary>
    public List<Area> At(int depth) =>
    [
        .. _all.Where(area => area.Depth == depth || (area.Depth < depth && area.Children.Count == 0))
            .OrderBy(area => area.Title, StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>The area that a user means. The outermost wins, so New York is the state and "New York, NY" the county.</summary>
    public Area Find(string name, Func<string, Exception> error) => Best(Called(name), name) switch
    {
        [var only] => only,
        [] => throw error($"Unknown region {Quote(name)}.{Advice(name)}"),
        var several => throw error($"The region {Quote(name)} could be {QuoteAll(several.Select(area => area.Title))}. Name one in full."),
    };

    /// <summary>This file's area for one of another file, if exactly one fits.</summary>
    public Area? Counterpart(Area other)
    {
        var namesakes = _names[other.Key].Where(area => other.IsUnique && area.Parent is null && area.Place == other.Place);
        var found = Called(other.Title).Concat(_places[other.Place]).Concat(namesakes)
            .Where(area => area.Place is null || other.Place is null || area.Place == other.Place);
        return Best(found, other.Name) is [var only] ? only : null;
    }

    private static List<Area> Best(IEnumerable<Area> found, string name)
    {
        var key = NameKey.Of(name);
        return [.. found.Distinct().GroupBy(area => (area.Depth, area.Key != key)).MinBy(group => group.Key) ?? Enumerable.Empty<Area>()];
    }

    private static bool LiesIn(Area area, ReadOnlySpan<string> outer) => outer is not [var next, .. var rest]
        || (area.Parent is { } parent && LiesIn(parent, Answers(parent, next) ? rest : outer));

    private static bool Answers(Area area, string name) =>
        area.Key == NameKey.Of(name) || (area.Place is { } place && Gazetteer.Find(name).Contains(place));

    private void Enter(Area area, string address)
    {
        _all.Add(area);
        foreach (var child in area.Children.Values)
        {
            // A country's row may have territories below it that other files list as countries.
            child.Place = area.Place is not { Within: "" } country ? null
                : Gazetteer.Find(child.Name, country.Code) ?? (child.Name.Length > 3 ? Gazetteer.Find(child.Name, "") : null);
            child.Title = child.Name + address;
            Enter(child, $", {child.Title}");
        }
    }

    private List<Area> Called(string name)
    {
        var whole = Named(name).ToList();
        return whole.Count > 0 || name.Split(',', StringSplitOptions.TrimEntries) is not [var inner, _, ..] parts
            ? whole
            : [.. Named(inner).Where(area => LiesIn(area, parts.AsSpan(1)))];
    }

    private IEnumerable<Area> Named(string name) =>
        _names[NameKey.Of(name)].Concat(_codes[NameKey.Of(name)]).Concat(Gazetteer.Find(name).SelectMany(place => _places[place]));

    private string Advice(string name) => Suggestion.For(name, _all.Select(area => area.Title)) is { Length: > 0 } nearest
        ? nearest
        : $" The file has {QuoteAll(_all.OrderBy(area => area.Depth).Select(area => area.Title))}.";
}
