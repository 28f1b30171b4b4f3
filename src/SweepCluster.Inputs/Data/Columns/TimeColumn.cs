using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Reads times that are numbers. Each is known by its rank among them, which stands where a dated row has its day.</summary>
internal sealed partial class TimeColumn(Table table, int column)
{
    /// <summary>No season that runs into the next year starts before this week.</summary>
    private const int FirstWeekOfSeason = 20;

    private readonly NumberColumn numbers = new(table, areCounts: false);
    private readonly Dictionary<string, Cell> cells = [];
    private double[] times = [];
    private Cell? previous;
    private string? word;

    /// <summary>The different times in order, once they are settled.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>Whether a cell is a number, perhaps after a word, as in "Week 3".</summary>
    public static bool IsTime(ReadOnlySpan<char> text) => NumberText.Parse(text).IsNumber || Worded().IsMatch(text);

    /// <summary>The settings that read a column as numbered times. Without their unit, weeks would be read as the model's days.</summary>
    public static string Advice(DataSettings settings, string name, ReadOnlySpan<char> cell)
    {
        var unit = (DateScheme.Named(name) ?? DateScheme.Named(cell.ToString())) switch
        {
            Period.Week => "weeks",
            Period.Month => "months",
            _ => name.Contains("year", StringComparison.OrdinalIgnoreCase) ? "years" : null,
        };
        var column = settings.AsTyped("time_column", name);
        return unit is null ? column : settings.Together([column, settings.AsTyped("time_unit", unit)]);
    }

    public void Notice(Row row)
    {
        var known = cells.GetAlternateLookup<ReadOnlySpan<char>>();
        if (known.TryGetValue(row[column], out var seen))
        {
            previous = seen;
            return;
        }

        if (cells.Count == DataLimits.Times)
        {
            throw table.Error(row.Line, column, $"The file has more than the limit of {DataLimits.Times:N0} different times.");
        }

        numbers.Notice(row, column);
        var cell = WithoutWord(Cell.At(row, column));
        RefuseTurnOfYear(cell);
        known[row[column]] = previous = cell;
    }

    public void Settle()
    {
        times = [.. cells.Values.Select(numbers.Read).Distinct().Order()];

        // A list of cases has no row for a day or week without any.
        if (table.Settings.IsLineList && times.All(double.IsInteger))
        {
            var first = times[0];
            var count = times[^1] - first + 1;
            times = count <= DataLimits.Times
                ? [.. Enumerable.Range(0, (int)count).Select(step => first + step)]
                : throw table.Error($"The times run over more than the limit of {DataLimits.Times:N0} steps. Look for a mistyped one.");
        }
    }

    public int Rank(Row row) => Array.BinarySearch(times, numbers.Read(cells.GetAlternateLookup<ReadOnlySpan<char>>()[row[column]]));

    [GeneratedRegex(@"^(?<word>day|d|week|wk|w|month)[\s._]*(?<number>[0-9]{1,6})$", RegexOptions.IgnoreCase)]
    private static partial Regex Worded();

    private Cell WithoutWord(Cell cell)
    {
        if (Worded().Match(cell.Text) is not { Success: true } match)
        {
            return cell;
        }

        word ??= match.Groups["word"].Value;
        return char.ToLowerInvariant(word[0]) == char.ToLowerInvariant(cell.Text[0])
            ? cell with { Text = match.Groups["number"].Value }
            : throw cell.Error(table, $"{cell} is in another unit than the times above it. Write them all in one unit.");
    }

    /// <summary>In the order of their numbers, a winter's weeks from January on would come before those of its autumn.</summary>
    private void RefuseTurnOfYear(Cell cell)
    {
        var areWeeks = DateScheme.Named(table.Names[column]) == Period.Week || table.Settings.TimeUnit == TimeLength.Week;
        if (areWeeks && !table.Settings.IsLineList && previous?.Text is "52" or "53" && cell.Text is "1" or "01"
            && cells.Values.All(earlier => NumberText.Parse(earlier.Text).WithPoint >= FirstWeekOfSeason))
        {
            throw cell.Error(
                table,
                $"The weeks start again at 1 after {previous.Text}, so their numbers are not times. " +
                $"Number them on from the first row, or " +
                $"give the table a column of years and use {table.Settings.AsTyped("date_column", table.Names[column])} with " +
                $"{table.Settings.AsTyped("weeks", "iso")} or {table.Settings.AsTyped("weeks", "mmwr")}.");
        }
    }
}
