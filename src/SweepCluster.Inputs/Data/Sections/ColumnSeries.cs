using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One column of a file beside the data file, as a series for each of the spec's regions that it has.</summary>
/// <param name="Label">What to call it in a sentence.</param>
internal sealed record ColumnSeries(string Label, Dictionary<Area, Series> ByRegion, List<string> Notes, List<string> Warnings)
{
    /// <param name="key">The spec's key that names the column.</param>
    /// <param name="usual">The column to read if the spec names none.</param>
    public static ColumnSeries Read(Source source, Table table, string key, string usual, IReadOnlyList<Area> regions)
    {
        var isWide = table.Header.DateColumns.Count > 0 && table.Settings.DateColumn is null;
        if (isWide)
        {
            source.Refuse(key, $"{source.Name} has a column for each date, so it holds one series for each region.");
        }

        var column = source.Keys?.Find(key)?.AsName() ?? usual;
        var settings = table.Settings with { CountColumns = isWide ? [] : [column], Counts = table.Settings.Counts ?? CountKind.Current };
        var reader = new CountReader(table.With(settings), areCounts: false);
        var forAll = source.Keys?.Find("region") is { } named ? reader.Find(named.AsName(), named.Error)
            : reader.Layout.IsNameless ? reader.All[0]
            : null;
        var own = regions.Select(region => (Region: region, Area: forAll ?? reader.Atlas.Counterpart(region)))
            .Where(pair => pair.Area is not null)
            .ToList();
        var series = reader.Read(own.Select(pair => pair.Area!));
        return new(
            isWide ? "a table with a column for each date" : Wording.Quote(column),
            own.ToDictionary(pair => pair.Region, pair => series[pair.Area!]),
            reader.Account.Notes,
            reader.Account.Warnings);
    }
}
