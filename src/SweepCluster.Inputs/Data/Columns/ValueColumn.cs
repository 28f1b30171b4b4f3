using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Reads a column of one parameter's values, which are either all numbers or all dates.</summary>
/// <param name="areCounts">The numbers count people, so they are usually whole and never dates.</param>
internal sealed partial class ValueColumn(Table table, int index, bool areCounts)
{
    private readonly NumberColumn numbers = new(table, areCounts);
    private readonly DateColumn dates = new(table, DateScheme.Days);
    private bool hasSpeltDate;

    /// <summary>Known once it is settled.</summary>
    public bool HoldsDates { get; private set; }

    /// <summary>How it was read, if that took a decision.</summary>
    public string? Note => HoldsDates ? $"'{table.Names[index]}' holds dates: {dates.Note}." : numbers.Note;

    public void Notice(Row row)
    {
        numbers.Notice(row, index);
        hasSpeltDate = hasSpeltDate || DateText.IsSpelt(row[index]);
    }

    /// <summary>Decides how to read the cells, once all have been noticed.</summary>
    /// <param name="cells">Those cells, which it looks at only if they may be dates.</param>
    public void Settle(IEnumerable<Cell> cells)
    {
        // No run reaches day 43,894, so under a name such as lockdown that number is a date which has lost its format.
        bool AreSerials() => DateName().IsMatch(table.Names[index]) && cells.Any() && cells.All(cell => dates.Parse(cell.Text).IsDate);

        HoldsDates = !areCounts && (hasSpeltDate || AreSerials());
        if (!HoldsDates)
        {
            return;
        }

        foreach (var cell in cells)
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

    /// <summary>A number, or a date's <see cref="DateOnly.DayNumber"/>.</summary>
    public double Read(Cell cell) => HoldsDates ? dates.Day(dates.Parse(cell.Text)) : numbers.Read(cell);

    /// <inheritdoc cref="Read(Cell)"/>
    public double Read(Row row) => HoldsDates ? dates.Day(dates.Parse(row[index])) : numbers.Read(row, index);

    [GeneratedRegex("^lockdown$|(?:^|[_ ])date(?:$|[_ ])|(?<!per|[_ ]a|each|first)[_ ]day$", RegexOptions.IgnoreCase)]
    private static partial Regex DateName();
}
