using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One parameter's column of a <see cref="ParameterTable"/>, which holds either numbers or dates.</summary>
/// <param name="areCounts">The numbers count people, so they are usually whole and never dates.</param>
internal sealed class ParameterColumn(Table table, int index, bool areCounts)
{
    private readonly Dictionary<Area, Cell> cells = [];

    /// <summary>For an area that has several rows, the first cell whose text differs from that of its first row.</summary>
    private readonly Dictionary<Area, Cell> differing = [];
    private readonly Dictionary<Area, double> versions = [];
    private readonly ValueColumn values = new(table, index, areCounts);

    public bool HasValue(Row row) =>
        !NumberText.IsMissing(row[index]) && !row[index].Equals(table.Names[index], StringComparison.OrdinalIgnoreCase);

    /// <param name="version">The <see cref="AsOf.Order"/> of the row. Only an area's latest counts.</param>
    public void Add(Area area, Row row, double version)
    {
        var latest = versions.GetValueOrDefault(area, double.NegativeInfinity);
        if (!HasValue(row) || version < latest)
        {
            return;
        }

        if (version > latest)
        {
            versions[area] = version;
            cells.Remove(area);
            differing.Remove(area);
        }

        if (cells.TryGetValue(area, out var known) && row[index].SequenceEqual(known.Text))
        {
            return;
        }

        values.Notice(row);
        if (!cells.TryAdd(area, Cell.At(row, index)))
        {
            differing.TryAdd(area, Cell.At(row, index));
        }
    }

    /// <summary>Decides how to read the cells, once all have been added.</summary>
    public void Settle() => values.Settle(cells.Values.Concat(differing.Values));

    public RegionValue? Find(Area area, string parameter)
    {
        if (!cells.TryGetValue(area, out var cell))
        {
            return null;
        }

        if (differing.TryGetValue(area, out var other) && Read(other) != Read(cell))
        {
            var lines = table.CitesLines ? $", {table.At(cell.Line)} and {table.At(other.Line)}" : "";
            throw new CannotFitException($"Its {parameter} is given as both {cell} and {other}{lines}.");
        }

        return Read(cell);
    }

    private RegionValue Read(Cell cell) => new(values.Read(cell), values.HoldsDates);
}
