using SweepCluster.Inputs.Data.Places;

namespace SweepCluster.Web.Dashboard;

/// <summary>Finds regions by the names that a spec may call them, and by parts of those.</summary>
internal sealed class RegionSearch(string text)
{
    private readonly string key = NameKey.Of(text);
    private readonly string[] address = AddressOf(text);
    private readonly HashSet<Place> begun = KnownPlaces.StartingWith(text);

    /// <summary>How a name matches, the closest first. So "UK" finds the United Kingdom before Ukraine.</summary>
    private enum Match
    {
        SameSpelling,
        SamePlace,
        SameAddress,
        WithinPlace,
        Start,
        StartOfAnotherName,
        Part,
        None,
    }

    /// <summary>The closest matches come first, and equal ones keep their order.</summary>
    public IEnumerable<T> Among<T>(IEnumerable<T> regions, Func<T, string> nameOf) => text.Length == 0
        ? regions
        : regions.GroupBy(region => MatchOf(nameOf(region))).Where(alike => alike.Key != Match.None).OrderBy(alike => alike.Key)
            .SelectMany(alike => alike);

    /// <summary>The parts of a name such as "Cook, Illinois", from the inside out.</summary>
    private static string[] AddressOf(string name) =>
        name.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private Match MatchOf(string name)
    {
        var spelling = NameKey.Of(name);
        var parts = AddressOf(name);
        return name switch
        {
            _ when spelling == key => Match.SameSpelling,
            _ when KnownPlaces.AreSame(text, name) => Match.SamePlace,
            _ when HasAddress(parts) => Match.SameAddress,
            _ when parts.Skip(1).Any(area => KnownPlaces.AreSame(text, area)) => Match.WithinPlace,
            _ when spelling.StartsWith(key, StringComparison.Ordinal) => Match.Start,
            _ when parts.Append(name).Any(part => KnownPlaces.Find(part).Any(begun.Contains)) => Match.StartOfAnotherName,
            _ when spelling.Contains(key, StringComparison.Ordinal) || name.Contains(text, StringComparison.Ordinal) => Match.Part,
            _ => Match.None,
        };
    }

    /// <summary>Whether the innermost names agree, and the region lies in each further area of the search, as in "Cook, IL, USA".</summary>
    private bool HasAddress(string[] parts) => address is [var inner, .. var outer]
        && parts is [var own, .. var around]
        && KnownPlaces.AreSame(inner, own)
        && outer.All(area => around.Any(part => KnownPlaces.AreSame(area, part)) || KnownPlaces.LiesIn(parts[^1], area));
}
