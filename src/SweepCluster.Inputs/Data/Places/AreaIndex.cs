using SweepCluster.Engine.Jobs;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Places;

/// <summary>All the areas of one file, to be found by name, alias or code.</summary>
internal sealed class AreaIndex
{
    private readonly List<Area> all = [];
    private readonly ILookup<string, Area> names;
    private readonly ILookup<string, Area> codes;
    private readonly ILookup<Place?, Area> places;

    public AreaIndex(IReadOnlyCollection<Area> outermost)
    {
        // MD may be Moldova, Maryland or Madrid, so the areas are taken to lie in the country that has most of their names.
        var within = outermost.SelectMany(area => KnownPlaces.Find(area.Name).Select(place => place.Within).Distinct())
            .GroupBy(country => country)
            .OrderByDescending(alike => alike.Count())
            .ThenBy(alike => alike.Key, StringComparer.Ordinal)
            .FirstOrDefault()?.Key ?? "";
        foreach (var area in outermost)
        {
            var names = within is "" ? area.Codes.OrderByDescending(code => code.Length).Append(area.Name) : [area.Name];
            area.Place = names.Select(name => KnownPlaces.Find(name, within)).FirstOrDefault(place => place is not null);
            area.Title = area.Name;
            Register(area, outermost.Count > 1 || within is not "" ? $", {area.Name}" : "");
        }

        names = all.ToLookup(area => area.Key);
        codes = all.SelectMany(area => area.Codes, (area, code) => (area, code))
            .ToLookup(each => NameKey.Of(each.code), each => each.area);
        places = all.Where(area => area.Place is not null).ToLookup(area => area.Place);
        all.ForEach(area => area.IsUnique = !names[area.Key].Skip(1).Any());
    }

    /// <summary>The areas at a depth, and the outer ones that are not divided so finely, in order of title.</summary>
    public List<Area> At(int depth) =>
    [
        .. all.Where(area => area.Depth == depth || (area.Depth < depth && area.Children.Count == 0))
            .OrderBy(area => area.Title, StringComparer.OrdinalIgnoreCase),
    ];

    public bool Has(string name) => WithAddress(name).Count > 0;

    /// <summary>The area that a user means. The outermost wins, so New York is the state and "New York, NY" the county.</summary>
    public Area Find(string name, Func<string, Exception> error) => Best(WithAddress(name), name) switch
    {
        [var only] => only,
        [] => throw error($"Unknown region {Quote(name)}.{Advice(name)}"),
        var several => throw error($"The region {Quote(name)} could be {QuoteAll(several.Select(area => area.Title))}. Name one in full."),
    };

    /// <summary>This file's area for one of another file, if exactly one fits.</summary>
    public Area? Counterpart(Area other)
    {
        var namesakes = names[other.Key].Where(area => other.IsUnique && area.Parent is null && area.Place == other.Place);
        var found = WithAddress(other.Title).Concat(places[other.Place]).Concat(namesakes)
            .Where(area => area.Place is null || other.Place is null || area.Place == other.Place);
        return Best(found, other.Name) is [var only] ? only : null;
    }

    private static List<Area> Best(IEnumerable<Area> found, string name)
    {
        var key = NameKey.Of(name);
        var best = found.Distinct().GroupBy(area => (area.Depth, IsAlias: area.Key != key)).MinBy(group => group.Key);
        return best is null ? [] : [.. best];
    }

    /// <summary>Whether the areas around this one have the given names, from the inside out. Levels may be skipped.</summary>
    private static bool LiesIn(Area area, ReadOnlySpan<string> outer)
    {
        if (outer is not [var next, .. var rest])
        {
            return true;
        }

        return area.Parent is { } parent && LiesIn(parent, HasName(parent, next) ? rest : outer);
    }

    private static bool HasName(Area area, string name) =>
        area.Key == NameKey.Of(name) || (area.Place is { } place && KnownPlaces.Find(name).Contains(place));

    private void Register(Area area, string address)
    {
        all.Add(area);
        foreach (var child in area.Children.Values)
        {
            // A country's row may have territories below it that other files list as countries.
            child.Place = area.Place is not { Within: "" } country ? null
                : KnownPlaces.Find(child.Name, country.Code) ?? (child.Name.Length > 3 ? KnownPlaces.Find(child.Name, "") : null);
            child.Title = child.Name + address;
            Register(child, $", {child.Title}");
        }
    }

    private List<Area> WithAddress(string name)
    {
        var whole = Named(name).ToList();
        return whole.Count > 0 || name.Split(',', StringSplitOptions.TrimEntries) is not [var inner, _, ..] parts
            ? whole
            : [.. Named(inner).Where(area => LiesIn(area, parts.AsSpan(1)))];
    }

    private IEnumerable<Area> Named(string name) =>
        names[NameKey.Of(name)].Concat(codes[NameKey.Of(name)]).Concat(KnownPlaces.Find(name).SelectMany(place => places[place]));

    private string Advice(string name) => Suggestion.For(name, all.Select(area => area.Title)) is { Length: > 0 } nearest
        ? nearest
        : $" The file has {QuoteAll(all.OrderBy(area => area.Depth).Select(area => area.Title))}.";
}
