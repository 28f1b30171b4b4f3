using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A <c>[[region]]</c> of the spec, with the parameters that it sets itself.</summary>
internal sealed record NamedRegion(int Index, TomlValue Name, DateOnly? Start, DateOnly? End, IReadOnlySet<string> Sets);

/// <summary>A region that the spec asks for, by name or as one of many.</summary>
/// <param name="Area">What other files are searched for.</param>
internal sealed record ChosenRegion(string Name, Area Area, Series Series, NamedRegion? Named);

/// <summary>Which of a file's regions a spec fits: those that it names, then the others that it asks for, the largest first.</summary>
/// <param name="end">The last date that counts towards a region's total.</param>
internal sealed class RegionChoice(TomlSection? keys, IReadOnlyList<NamedRegion> named, DateOnly? end)
{
    /// <summary>For each name in the spec, why the first table lacks it. Null once any table has it.</summary>
    private readonly OrderedDictionary<TomlValue, InputException?> lookups = [];
    private readonly double? minCases = keys?.Find("min_cases")?.AsNumber();
    private readonly bool? wantsAll = keys?.Find("all")?.AsBoolean();

    public string? Note { get; private set; }

    /// <summary>Whether <c>min_cases</c> leaves no region out.</summary>
    public bool KeepsSmall { get; init; }

    /// <summary>The regions that the spec names and no table has.</summary>
    public IEnumerable<NamedRegion> Absent => named.Where(region => lookups[region.Name] is not null);

    /// <summary>The regions that the spec asks for by name.</summary>
    public IReadOnlyList<string> Names => [.. named.Select(region => region.Name.AsName())];

    /// <summary>Whether regions are chosen by their totals, which are those of the first series.</summary>
    public bool HasLeastTotal => minCases is not null && !KeepsSmall;

    /// <summary>An area that stands for a name alone, for a table that has none of its own.</summary>
    public static Area AreaNamed(string name) => new AreaIndex([new(name, null)]).At(0)[0];

    /// <summary>The chosen regions that one series' table has. See <see cref="RequireNamesWereFound"/>.</summary>
    public List<ChosenRegion> From(CountReader reader, bool isFirst)
    {
        if (reader.Layout.IsNameless && named is [_, var second, ..])
        {
            throw second.Name.Error(
                "The data file names no regions, so it is one series. Name their column with region_column = \"NAME\".");
        }

        var areas = named.Select(region => Find(reader, region.Name)).ToList();
        var own = areas.OfType<Area>().ToList();
        var others = Others(reader).Except(own).ToList();
        var series = reader.Read(own.Concat(others));
        var large = others
            .Where(area => !isFirst || !HasLeastTotal || Total(series[area]) >= minCases)
            .OrderByDescending(area => Total(series[area]))
            .ToList();
        if (large.Count < others.Count)
        {
            Note = $"Left out: {Plural(others.Count - large.Count, "region")} with a total below {Amount(minCases ?? 0)}.";
        }

        return
        [
            .. named.Zip(areas, (region, area) => area is null ? null : Named(region, area)).OfType<ChosenRegion>(),
            .. large.Select(area => new ChosenRegion(area.Title, area, series[area], null)),
        ];

        ChosenRegion Named(NamedRegion region, Area area)
        {
            var name = region.Name.AsName();
            return new(name, reader.Layout.IsNameless ? AreaNamed(name) : area, series[area], region);
        }
    }

    /// <summary>Refuses a name that none of the tables has. One that only some have is fitted to their series.</summary>
    public void RequireNamesWereFound()
    {
        if (lookups.Values.OfType<InputException>().FirstOrDefault() is { } unknown)
        {
            throw unknown;
        }
    }

    private Area? Find(CountReader reader, TomlValue name)
    {
        try
        {
            var area = reader.Find(name.AsName(), name.Error);
            lookups[name] = null;
            return area;
        }
        catch (InputException unknown)
        {
            lookups.TryAdd(name, unknown);
            return null;
        }
    }

    private double Total(Series series) => series.Numbered?.Sum(value => value.Value)
        ?? series.Counts.Where(count => end is null || count.Date <= end).Sum(count => count.Value);

    private IEnumerable<Area> Others(CountReader reader)
    {
        var except = keys?.Find("except");
        if (wantsAll ?? (minCases is not null || except is not null || named.Count == 0))
        {
            return reader.All.Except(except?.AsList().Select(name => Find(reader, name)).OfType<Area>() ?? []);
        }

        return (keys?.Find("min_cases") ?? except) is { } unused
            ? throw unused.KeyError($"With all = false, '{unused.Key}' would have no effect. Remove one of the two.")
            : [];
    }
}
