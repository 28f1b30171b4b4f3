using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One column of a file beside the data file, as a series for each of the spec's regions that it has.</summary>
/// <param name="Label">What to call it in a sentence.</param>
internal sealed record ColumnSeries(string Label, Dictionary<Area, Series> ByRegion, List<string> Notes, List<string> Warnings)
{
    /// <param name="key">The spec's key that names the column.</param>
    /// <param name="defaultColumn">The column to read if the spec names none.</param>
    public static ColumnSeries Read(
        TableSource source, Table table, string key, string defaultColumn, IReadOnlyList<Area> regions, KnownData known)
    {
        var isWide = table.Header.DateColumns.Count > 0 && table.Settings.DateColumn is null;
        if (isWide)
        {
            source.Refuse(key, $"{source.Name} has a column for each date, so it holds one series for each region.");
        }

        var column = source.Keys?.Find(key)?.AsName() ?? defaultColumn;
        var settings = table.Settings with { CountColumns = isWide ? [] : [column], Counts = table.Settings.Counts ?? CountKind.Current };
        var named = source.Keys?.Find("region");
        var reader = known.Counts(table.With(settings), named is null ? [] : [named.AsName()], areCounts: false);

        // One area of the file may serve every region.
        var forAll = named is not null ? reader.Find(named.AsName(), Unknown) : reader.Layout.IsNameless ? reader.All[0] : null;
        var areas = new Dictionary<Area, Area>();
        foreach (var region in regions)
        {
            if ((forAll ?? reader.Areas.Counterpart(region)) is { } area)
            {
                areas.Add(region, area);
            }
        }

        var series = reader.Read(areas.Values);
        return new(
            isWide ? "a table with a column for each date" : Wording.Quote(column),
            areas.ToDictionary(pair => pair.Key, pair => series[pair.Value]),
            reader.Log.Notes,
            reader.Log.Warnings);

        Exception Unknown(string cause) => known.Origin is null
            ? named!.Error(cause)
            : new CannotForecastException($"{source.Name} has no row of {named!.AsName()} yet.");
    }
}
