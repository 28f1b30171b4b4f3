using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The rows of one area, or of one of the groups that are added up for it.</summary>
internal sealed class RowGroup(Area area, string[] labels)
{
    public Area Area => area;

    /// <summary>Its values in the summed columns.</summary>
    public string[] Labels => labels;

    /// <summary>Whether a group's label says that it is all the groups together.</summary>
    public static bool MeansAll(string label) =>
        NameKey.Of(label) is "all" or "total" or "allages" or "both" or "bothsexes" or "overall" or "gesamt" or "insgesamt" or "totale";
}

/// <summary>Sorts rows into parts, and collects the areas that they name.</summary>
internal sealed class RowGroups(Table table, RegionColumns regions)
{
    /// <summary>What the one series of a table that names no region is called.</summary>
    public const string Nameless = "All";

    /// <summary>What a line list's cases with no region are listed under.</summary>
    private const string Unplaced = "Unknown";

    /// <summary>The cases of a line list are added up whatever their groups.</summary>
    private readonly int[] summed = table.Settings.IsLineList ? [] : [.. table.Settings.Sum.Select(table.Column)];
    private readonly Dictionary<string, Area> outermost = [];
    private readonly Dictionary<string, RowGroup> bySpelling = [];
    private readonly Dictionary<(Area, string), RowGroup> byAreaAndGroup = [];
    private readonly Row spelling = new();

    public IReadOnlyCollection<RowGroup> All => byAreaAndGroup.Values;

    public AreaIndex ToIndex() => new(outermost.Values);

    /// <param name="region">The region, if a column's name gives it.</param>
    public RowGroup Of(Row row, string? region = null)
    {
        spelling.Begin(0);
        spelling.Append(region);
        Spell(row, regions.Levels);
        Spell(row, summed);
        var known = bySpelling.GetAlternateLookup<ReadOnlySpan<char>>();
        return known.TryGetValue(spelling.Pending, out var part) ? part : known[spelling.Pending] = Add(row, region);
    }

    private void Spell(Row row, int[] columns)
    {
        foreach (var column in columns)
        {
            spelling.Append(row[column]);
            spelling.Append("\0");
        }
    }

    private RowGroup Add(Row row, string? region)
    {
        if (bySpelling.Count >= DataLimits.Groups)
        {
            throw table.Error(row.Line, null, $"The file has more than the limit of {DataLimits.Groups:N0} regions or groups.");
        }

        var area = regions.Levels is [] ? Enter(null, region ?? Nameless, row) : Locate(row);
        var labels = Array.ConvertAll(summed, column => row[column].ToString());
        var key = (area, string.Join('\0', labels).ToUpperInvariant());
        return byAreaAndGroup.GetValueOrDefault(key) ?? (byAreaAndGroup[key] = new(area, labels));
    }

    private Area Locate(Row row)
    {
        Area? area = null;
        foreach (var (level, name) in regions.Levels.Select(column => row[column].ToString()).Index())
        {
            // Early Johns Hopkins files have "France, France" for the mainland.
            var isRepeated = level == 1 && regions.Levels.Length == 2 && regions.LocalCode is null && area?.Key == NameKey.Of(name);
            area = name is "" || isRepeated ? area : Enter(area, name, row);
        }

        if (area is null)
        {
            return table.Settings.IsLineList ? Enter(null, Unplaced, row) : throw table.Error(
                row.Line,
                regions.Levels[0],
                "The row has a number but no region. Fill in its name. If such rows are of no region, leave them out with " +
                $"{table.Settings.AsTyped("exclude", table.Names[regions.Levels[0]], "")}.");
        }

        var codes = (area.Parent is null ? regions.CountryCodes : []).Concat(regions.LocalCode is { } local ? [local] : []);
        area.Codes.UnionWith(codes.Select(column => row[column].ToString().Split('.')[0]).Where(code => code is not ("" or "N/A")));
        return area;
    }

    private Area Enter(Area? parent, string name, Row row)
    {
        if (name.Length > Limits.NameLength)
        {
            throw table.Error(row.Line, null, $"A region's name is longer than the limit of {Limits.NameLength} characters.");
        }

        var siblings = parent?.Children ?? outermost;
        var area = new Area(name, parent);
        return siblings.TryAdd(area.Key, area) ? area : siblings[area.Key];
    }
}
