using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The columns that say which region a row is about.</summary>
/// <param name="Levels">The outermost first: country, province, county. None if the table is about one region.</param>
/// <param name="Depth">The level that "all regions" means.</param>
internal sealed record RegionColumns(int[] Levels, int Depth, int[] CountryCodes, int? LocalCode)
{
    private static readonly string[] Countries =
    [
        "countryregion", "countriesandterritories", "countryname", "country", "countryterritory", "countryarea",
        "location", "entity", "nation",
    ];

    private static readonly string[] Provinces = ["provincestate", "state", "statename", "province", "provincename", "regionname"];
    private static readonly string[] Counties = ["admin2", "county", "countyname"];
    private static readonly string[] Others = ["region", "areaname", "area", "place", "territory", "district", "city", "geography", "name"];

    private static readonly string[] Codes =
        ["countryterritorycode", "geoid", "isocode", "countrycode", "iso3", "iso2", "iso", "iso3c", "iso2c", "code"];

    public static RegionColumns None { get; } = new([], 0, [], null);

    public static bool IsName(string key) => new[] { Countries, Provinces, Counties, Others, Codes }.Any(keys => keys.Contains(key));

    public static RegionColumns Of(Table table)
    {
        var summed = table.Settings.Sum.Select(table.Column).ToList();
        int? Find(string[] keys) => table.Find(keys) is { } column && !summed.Contains(column) ? column : null;

        var country = Find(Countries);
        var province = Find(Provinces);
        var county = Find(Counties);
        int[] levels = [.. new[] { country, province, county }.OfType<int>()];
        int[] codes = [.. table.Columns(column => Codes.Contains(table.Keys[column]) && !summed.Contains(column))];
        var fips = table.Find("fips");
        if (table.Settings.RegionColumn is { } name)
        {
            var named = table.Column(name);
            return levels.Contains(named) ? new(levels, Array.IndexOf(levels, named), codes, fips) : new([named], 0, [], null);
        }

        // In a list of cases, a name or a code is the patient's.
        if (table.Settings.IsLineList && levels is [])
        {
            return Find([.. Others.Except(["name"])]) is { } place ? new([place], 0, [], null) : None;
        }

        // A file that goes down to counties is about one country.
        return levels.Length > 0 ? new(levels, levels.Length == 3 ? 1 : 0, codes, fips)
            : Find(Others) is { } other ? new([other], 0, codes, fips)
            : codes is [var code, ..] && summed.Count == 0 ? new([code], 0, codes, null)
            : None;
    }
}
