using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A table with a row for each region and a column for each parameter. Rows may repeat if they agree or revise.</summary>
internal sealed class ParameterTable : IParameterSource
{
    public const string Population = "population";

    private readonly Dictionary<string, ParameterColumn> columns;
    private readonly HashSet<Area> listed = [];
    private readonly AreaIndex? areas;

    /// <param name="indices">Each parameter's column.</param>
    private ParameterTable(Table table, RegionColumns regions, Dictionary<string, int> indices, DateScheme scheme, Cutoff? cutoff)
    {
        columns = indices.ToDictionary(pair => pair.Key, pair => new ParameterColumn(table, pair.Value, pair.Key == Population));
        var parts = new RowGroups(table, regions);
        var filter = new RowFilter(table);
        var all = columns.Values.ToArray();
        var first = indices.Values.Min();
        var rows = table.Rows().Where(row => row.Extent > 1 && filter.Keeps(row) && all.Any(column => column.HasValue(row)));
        var asOfs = AsOfColumn.Of(table, scheme, rows);
        foreach (var row in rows)
        {
            var asOf = asOfs?.Read(row);
            if (asOf is null || cutoff is null || cutoff.Admits(asOf.Value.Time, table.Settings.TimeUnit))
            {
                table.CheckWidth(row, first);
                var area = parts.Of(row).Area;
                listed.Add(area);
                Array.ForEach(all, column => column.Add(area, row, asOf?.Order ?? 0));
            }
        }

        filter.CheckAllWereMet();
        Array.ForEach(all, column => column.Settle());
        areas = regions.Levels is [] ? null : parts.ToIndex();
        Log = new([$"{List(indices.Select(pair => $"{pair.Key} is in {Quote(table.Names[pair.Value])}"), 20)}."], [], []);
    }

    public IReadOnlyCollection<string> Parameters => columns.Keys;

    public ReadingLog Log { get; }

    /// <summary>The populations that a table of counts has in a column of their own, if it has them.</summary>
    public static ParameterTable? PopulationsBeside(Table table, Layout layout) =>
        layout.Series[0].Region is null && PopulationColumn(table) is { } column
            ? new(table, layout.Regions, new() { [Population] = column }, layout.Scheme, cutoff: null)
            : null;

    public static ParameterTable Populations(TableSource source, KnownData known) => Read(source, known, table => new()
    {
        [Population] = (source.Keys?.Find("column") is { } named ? table.Column(named.AsName()) : PopulationColumn(table))
            ?? throw table.Error($"No column is plainly the population. Name it with column = \"NAME\". {table.ColumnList}"),
    });

    public static ParameterTable Named(TableSource source, IReadOnlyList<string> parameters, KnownData known) =>
        Read(source, known, table => ColumnsNamed(table, parameters));

    public RegionValue? Find(Area region, string parameter)
    {
        var column = columns[parameter];
        if ((areas is null ? listed.FirstOrDefault() : areas.Counterpart(region)) is not { } area)
        {
            return null;
        }

        if (parameter != Population)
        {
            return column.Find(area, parameter);
        }

        // A region with no row of its own has the population of the areas within it, if all of them have one.
        var populations = area.Constituents(listed.Contains).Select(own => column.Find(own, parameter)?.Number).ToList();
        return populations.Contains(null) ? null : new(populations.Sum(population => population!.Value));
    }

    private static Dictionary<string, int> ColumnsNamed(Table table, IReadOnlyList<string> parameters)
    {
        // The parameters n and N are two, so a column in exactly the same spelling comes first.
        bool HasExactly(string name) => table.Names.Contains(name);
        bool HasLoosely(string name) => table.Keys.Contains(NameKey.Of(name))
            && !parameters.Any(other => NameKey.Of(other) == NameKey.Of(name) && HasExactly(other));

        var found = parameters.Where(name => HasExactly(name) || HasLoosely(name));
        return found.ToDictionary(name => name, table.Column) is { Count: > 0 } indices
            ? indices
            : throw table.Error($"No column is named after a parameter. {table.ColumnList} The parameters are {List(parameters, 30)}.");
    }

    private static int? PopulationColumn(Table table) =>
        table.Find(Population, "popdata2020", "popdata2019", "popdata2018", "totalpopulation", "pop", "inhabitants");

    private static bool IsRegionColumn(TableSource source, string name) => source.Settings.RegionColumn is { } named
        ? NameKey.Of(name) == NameKey.Of(named)
        : RegionColumns.IsName(NameKey.Of(name));

    private static ParameterTable Read(TableSource source, KnownData known, Func<Table, Dictionary<string, int>> choose) => known.Read(
        source,
        name => IsRegionColumn(source, name),
        table => RegionColumns.Of(table) is { Levels: [_, ..] } regions
            ? new ParameterTable(table, regions, choose(table), DateScheme.Days, known.Origin)
            : throw table.Error($"No column is plainly one of regions. Name it with region_column = \"NAME\". {table.ColumnList}"));
}
