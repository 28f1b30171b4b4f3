using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The rows that hold data, without footnotes, repeated headers, totals and what the user has filtered out.</summary>
internal sealed class DataRows(Table table, Layout layout, DateColumn dates)
{
    private static readonly string[] Totals = ["total", "totals", "totale", "grand total", "sum", "subtotal", "gesamt", "summe"];

    private readonly RowFilter filter = new(table);
    private readonly int[] countColumns = [.. layout.Series.SelectMany(each => each.Columns)];
    private LineTally passed = new();
    private LineTally undated = new();

    public IEnumerable<string> Notes => new[]
    {
        table.LeftOut,
        filter.Note,
        passed.Count == 0 ? null
            : $"Passed over {Plural(passed.Count, "row")} of notes, headers or totals, the first {table.At(passed.FirstLine)}.",
    }.OfType<string>();

    public string? Warning => undated.Count == 0
        ? null
        : $"{Plural(undated.Count, "row has", "rows have")} no {When} and {(undated.Count == 1 ? "is" : "are")} left out" +
            $"{undated.Where(table)}.";

    private string When => layout.IsNumbered ? "time" : "date";

    /// <summary>Each row with its date, which is empty if the dates are in the header or the times are numbers.</summary>
    public IEnumerable<(Row Row, DateText Date)> Read()
    {
        passed = new();
        undated = new();
        var kept = 0L;
        foreach (var row in table.Rows())
        {
            var date = DateOf(row);
            var hasTime = layout.IsNumbered ? TimeColumn.IsTime(row[layout.Dates[0]]) : date.IsDate;
            if (!hasTime && !IsData(row))
            {
                passed.Add(row.Line);
                continue;
            }

            table.CheckWidth(row, countColumns is [var count, ..] ? count : layout.Dates[0]);
            if (!filter.Keeps(row))
            {
                continue;
            }

            if (hasTime || layout.Dates is [])
            {
                kept++;
                yield return (row, date);
            }
            else if (layout.Dates.Any(column => GapText.IsNoDate(row[column])))
            {
                undated.Add(row.Line);
            }
            else
            {
                throw NoDate(row);
            }
        }

        filter.CheckAllWereMet();
        RefuseMergedCells(kept);
    }

    private static bool IsTotal(Row row, int labels) =>
        Enumerable.Range(0, labels).Any(cell => Totals.Contains(row[cell].TrimEnd(':').ToString(), StringComparer.OrdinalIgnoreCase));

    private static long Whole(ReadOnlySpan<char> cell) =>
        NumberText.Parse(cell).WithPoint is var value && double.IsInteger(value) ? (long)value : 0;

    private DateText DateOf(Row row) => layout.Dates switch
    {
        [var column] when !layout.IsNumbered => dates.Parse(row[column]),
        [var year, var part] => layout.Scheme.Of(Whole(row[year]), PeriodText.NumberIn(row[part], layout.Scheme.Period)),
        [var year, var month, var day] => DateText.Of(
            Whole(row[year]),
            Whole(row[month]) is > 0 and var number ? number : PeriodText.NumberIn(row[month], Period.Month),
            Whole(row[day])),
        _ => default,
    };

    /// <summary>Whether a row without a date of its own holds data all the same.</summary>
    private bool IsData(Row row)
    {
        if (layout.Dates is [])
        {
            return HasCount(row) && !RepeatsHeader(row, countColumns[0]) && !IsTotal(row, countColumns[0]);
        }

        if (!table.Settings.IsLineList)
        {
            return HasCount(row) && !IsTotal(row, row.Count);
        }

        var isSentence = row[0].Contains(' ') && (row.Extent == 1 || row.Count < table.Names.Length) && !GapText.IsNoDate(row[0])
            && char.IsLetter(row[0].TrimStart("*#( ") is [var first, ..] ? first : ' ');
        return !isSentence && !RepeatsHeader(row, layout.Dates[0]) && !IsTotal(row, 1);
    }

    private bool HasCount(Row row)
    {
        foreach (var column in countColumns)
        {
            // A footnote's mark may stand in the first cell, which is never the only one of a row of data.
            if (NumberText.Parse(row[column]).IsNumber || (column > 0 && GapText.IsSuppressed(row[column])))
            {
                return true;
            }
        }

        // With the wrong separator or a cell too few, a row of data has its date and count elsewhere.
        return layout.Dates is [_, ..] && row.Extent > 1 && NumberText.Parse(row[row.Extent - 1]).IsNumber
            && row.ToArray().Any(cell => cell.Length > 5 && DateText.Parse(cell).IsDate);
    }

    private bool RepeatsHeader(Row row, int column) => row[column].SequenceEqual(table.Names[column]);

    /// <summary>Merged cells leave each date only in the first of its rows, and leaving out the others would lose counts.</summary>
    private void RefuseMergedCells(long kept)
    {
        if (undated.Count > 1 && 2 * undated.Count >= kept + undated.Count && !table.Settings.IsLineList)
        {
            var row = table.Rows().First(row => row.Line == undated.FirstLine);
            var column = layout.Dates.First(column => GapText.IsNoDate(row[column]));
            if (row[column].IsEmpty)
            {
                throw table.Error(
                    row.Line,
                    column,
                    $"{Amount(undated.Count)} of the {Amount(kept + undated.Count)} rows have a count but no {When}, as when cells are " +
                    $"merged. Fill them in. If their {When} is not known, leave them out with " +
                    $"{table.Settings.AsTyped("exclude", table.Names[column], "")}.");
            }
        }
    }

    private InputException NoDate(Row row)
    {
        var settings = table.Settings;
        var column = layout.Dates[^1];
        var name = table.Names[column];
        var cells = string.Join(' ', layout.Dates.Select(each => row[each].ToString()));
        var found = $"{Quote(cells)} under {table.Quoted(layout.Dates)}";

        // To exclude a week or a month would drop it from every year.
        var exclude = settings.AsTyped("exclude", name, Quote(row[column])[1..^1]);
        var orLeaveOut = layout.Dates is [_] ? $", or leave the row out with {exclude}" : "";
        return table.Error(row.Line, layout.Dates[0], layout.Scheme.Period switch
        {
            _ when layout.IsNumbered => $"{found} is not a number. Correct it{orLeaveOut}. For dates, use " +
                $"{settings.AsTyped("date_column", name)} in place of the time column.",
            Period.Week => $"{found} is not a week of the {(layout.Scheme.Weeks == WeekSystem.Iso ? "ISO" : "MMWR")} calendar, in which " +
                $"only some years have a week 53. Correct it{orLeaveOut}.{OtherSystem(row)}",
            Period.Month => $"{found} is not a month. Correct it{orLeaveOut}. For weeks, add {settings.AsTyped("weeks", "iso")} if they " +
                $"run from Monday, or {settings.AsTyped("weeks", "mmwr")} if from Sunday.",
            _ when layout.Dates is [_] && TimeColumn.IsTime(row[column]) =>
                $"{found} is not a date. If the times are numbered, add {TimeColumn.Advice(settings, name, row[column])}.",
            _ when PeriodText.Parse(cells) is { IsShort: true } =>
                $"{found} is not a date. If it is a month and its year, add {settings.AsTyped("counts", "monthly")}.",
            _ => $"{found} is not a date. Write it in full, as in 2020-03-23{orLeaveOut}.",
        });
    }

    /// <summary>The other way of counting weeks, if it has this row's week and no column's name speaks against it.</summary>
    private string OtherSystem(Row row)
    {
        var (system, word, day) = layout.Scheme.Weeks == WeekSystem.Iso
            ? (WeekSystem.Mmwr, "mmwr", "Sunday")
            : (WeekSystem.Iso, "iso", "Monday");
        var other = layout.Scheme with { Weeks = system };
        var date = layout.Dates is [var year, var week]
            ? other.Of(Whole(row[year]), PeriodText.NumberIn(row[week], Period.Week))
            : other.Parse(row[layout.Dates[0]], table.Epoch);
        return date.IsDate && layout.Dates.All(column => (DateScheme.SystemNamed(table.Names[column]) ?? system) == system)
            ? $" If all the weeks run from {day}, use {table.Settings.AsTyped("weeks", word)}."
            : "";
    }
}
