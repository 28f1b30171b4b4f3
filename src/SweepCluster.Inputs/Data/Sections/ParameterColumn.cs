using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One parameter's column of a <see cref="ParameterTable"/>, which holds either numbers or dates.</summary>
/// <param name="areCounts">The numbers count people, so they are usually whole and never dates.</param>
internal sealed partial class ParameterColumn(Table table, int index, bool areCounts)
{
    private readonly Dictionary<Area, Cell> cells = [];

    /// <summary>For an area that has several rows, the first cell whose text differs from that of its first row.</summary>
    private readonly Dictionary<Area, Cell> differing = [];
    private readonly NumberColumn numbers = new(table, areCounts);
    private readonly DateColumn dates = new(table, DateScheme.Days);
    private bool holdsDates;

    public bool HasValue(Row row) =>
        !NumberText.IsMissing(row[index]) && !row[index].Equals(table.Names[index], StringComparison.OrdinalIgnoreCase);

    public void Add(Area area, Row row)
    {
        if (!HasValue(row) || (cells.TryGetValue(area, out var known) && row[index].SequenceEqual(known.Text)))
        {
            return;
        }

        numbers.Notice(row, index);
        if (!cells.TryAdd(area, Cell.At(row, index)))
        {
            differing.TryAdd(area, Cell.At(row, index));
        }
    }

    /// <summary>Decides how to read the cells, once all have been added.</summary>
    public void Settle()
    {
        var all = cells.Values.Concat(differing.Values).ToList();

        // No run reaches day 43,894, so under a name such as lockdown that number is a date which has lost its format.
        var areSerials = DateName().IsMatch(table.Names[index]) && all is not [] && all.TrueForAll(cell => dates.Parse(cell.Text).IsDate);
        holdsDates = !areCounts && (areSerials || all.Exists(cell => DateText.IsSpelt(cell.Text)));
        if (!holdsDates)
        {
            return;
        }

        foreach (var cell in all)
        {
            var date = dates.Parse(cell.Text);
            if (!date.IsDate)
            {
                throw cell.Error(table, $"{cell} is not a date, as the rest of its column are. Correct it.");
            }

            dates.Notice(date, cell.Text, cell.Line, index);
        }

        dates.Settle();
    }

    public RegionValue? Find(Area area, string parameter)
    {
        if (!cells.TryGetValue(area, out var cell))
        {
            return null;
        }

        if (differing.TryGetValue(area, out var other) && Read(other) != Read(cell))
        {
            throw new CannotFitException(
                $"Its {parameter} is given as both {cell} and {other}, {table.At(cell.Line)} and {table.At(other.Line)}.");
        }

        return Read(cell);
    }

    [GeneratedRegex("^lockdown$|(?:^|[_ ])date(?:$|[_ ])|(?<!per|[_ ]a|each|first)[_ ]day$", RegexOptions.IgnoreCase)]
    private static partial Regex DateName();

    private RegionValue Read(Cell cell) => holdsDates ? new(dates.Day(dates.Parse(cell.Text)), IsDate: true) : new(numbers.Read(cell));
}
