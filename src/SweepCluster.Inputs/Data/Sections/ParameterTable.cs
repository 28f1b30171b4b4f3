using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A table with a row for each region and a column for each parameter. Rows may repeat if they agree.</summary>
internal sealed class ParameterTable : IParameterSource
{
    public const string Population = "population";

    private readonly Dictionary<string, Column> _columns;
    private readonly HashSet<Area> _listed = [];
    private readonly Atlas? _atlas;

    /// <param name="columns">Each parameter's column.</param>
    public ParameterTable(Table table, RegionColumns regions, IReadOnlyDictionary<string, int> columns)
    {
        _columns = columns.ToDictionary(pair => pair.Key, pair => new Column(table, pair.Value, pair.Key == Population));
        var (parts, filter) = (new Parts(table, regions), new RowFilter(table));
        var (all, first) = (_columns.Values.ToArray(), columns.Values.Min());
        foreach (var row in table.Rows())
        {
            if (row.Extent > 1 && filter.Keeps(row) && all.Any(column => column.HasValue(row)))
            {
                table.CheckWidth(row, first);
                var area = parts.Of(row).Area;
                _listed.Add(area);
                Array.ForEach(all, column => column.Add(area, row));
            }
        }

        filter.CheckAllWereMet();
        Array.ForEach(all, column => column.Settle());
        _atlas = regions.Levels is [] ? null : parts.ToAtlas();
        Account = new([$"{List(columns.Select(pair => $"{pair.Key} is in {Quote(table.Names[pair.Value])}"), 20)}."], [], []);
    }

    public IReadOnlyCollection<string> Parameters => _columns.Keys;

    public Account Account { get; }

    /// <summary>The column of populations, if the table plainly has one.</summary>
    public static int? PopulationColumn(Table table) =>
        table.Find(Population, "popdata2020", "popdata2019", "popdata2018", "totalpopulation", "pop", "inhabitants");

    public static ParameterTable Populations(Source source) => Read(source, table => new()
    {
        [Population] = (source.Keys?.Find("column") is { } named ? table.Column(named.AsName()) : PopulationColumn(table))
            ?? throw table.Error($"No column is plainly the population. Name it with column = \"NAME\". {table.ColumnList}"),
    });

    public static ParameterTable Named(Source source, IReadOnlyList<string> parameters) => Read(source, table =>
    {
        // The parameters n and N are two, so a column in exactly the same spelling comes first.
        var found = parameters.Where(name => table.Names.Contains(name) || (table.Keys.Contains(NameKey.Of(name))
            && !parameters.Any(other => NameKey.Of(other) == NameKey.Of(name) && table.Names.Contains(other))));
        return found.ToDictionary(name => name, table.Column) is { Count: > 0 } columns
            ? columns
            : throw table.Error($"No column is named after a parameter. {table.ColumnList} The parameters are {List(parameters, 30)}.");
    });

    public RegionValue? Find(Area region, string parameter)
    {
        var column = _columns[parameter];
        if ((_atlas is null ? _listed.FirstOrDefault() : _atlas.Counterpart(region)) is not { } area)
        {
            return null;
        }

        // Only populations add up.
        return parameter != Population ? column.Find(area, parameter)
            : area.Constituents(_listed.Contains).Select(own => column.Find(own, parameter)?.Number).Aggregate((a, b) => a + b) is { } sum
                ? new(sum)
                : null;
    }

    private static ParameterTable Read(Source source, Func<Table, Dictionary<string, int>> choose) => source.Read(
        name =>
            NameKey.Of(name) is var key
                && (source.Settings.RegionColumn is { } named ? key == NameKey.Of(named) : RegionColumns.IsName(key)),
        table => RegionColumns.Of(table) is { Levels: [_, ..] } regions
            ? new ParameterTable(table, regions, choose(table))
            : throw table.Error($"No column is plainly one of regions. Name it with region_column = \"NAME\". {table.ColumnList}"));

    private sealed class Column(Table table, int index, bool areCounts)
    {
        private readonly Dictionary<Area, Cell> _cells = [];
        private readonly Dictionary<Area, Cell> _rivals = [];
        private readonly NumberColumn _numbers = new(table, areCounts);
        private readonly DateColumn _dates = new(table);
        private bool _holdsDates;

        public bool HasValue(Row row) =>
            !NumberText.IsMissing(row[index]) && !row[index].Equals(table.Names[index], StringComparison.OrdinalIgnoreCase);

        public void Add(Area area, Row row)
        {
            if (!HasValue(row) || (_cells.TryGetValue(area, out var known) && row[index].SequenceEqual(known.Text)))
            {
                return;
            }

            _numbers.Notice(row, index);
            _ = _cells.TryAdd(area, Cell.At(row, index)) || _rivals.TryAdd(area, Cell.At(row, index));
        }

        public void Settle()
        {
            var cells = _cells.Values.Concat(_rivals.Values).ToList();
            _holdsDates = !areCounts && cells.Exists(cell => DateText.IsSpelt(cell.Text));
            foreach (var cell in _holdsDates ? cells : [])
            {
                var date = _dates.Parse(cell.Text);
                _dates.Notice(
                    date.IsDate ? date : throw cell.Error(table, $"{cell} is not a date, as the rest of its column are. Correct it."),
                    cell.Text,
                    cell.Line,
                    index);
            }

            _dates.Settle();
        }

        public RegionValue? Find(Area area, string parameter) => !_cells.TryGetValue(area, out var cell) ? null
            : _rivals.TryGetValue(area, out var rival) && Read(rival) != Read(cell)
                ? throw new UnfitException($"Its {parameter} is given as both {cell} and {rival}, on lines {cell.Line} and {rival.Line}.")
                : Read(cell);

        private RegionValue Read(Cell cell) =>
            _holdsDates ? new(_dates.Day(_dates.Parse(cell.Text)), IsDate: true) : new(_numbers.Read(cell));
    }
}
