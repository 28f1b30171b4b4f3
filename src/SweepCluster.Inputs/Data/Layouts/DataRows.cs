using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The rows that hold data, without footnotes, repeated headers, totals and what the user has filtered out.</summary>
internal sealed class DataRows(Table table, Layout layout, DateColumn dates)
{
    private static readonly string[] Totals = ["total", "totals", "totale", "grand total", "sum", "subtotal", "gesamt", "summe"];

    private readonly RowFilter filter = new(table);
    private readonly int[] countColumns = [.. layout.Series.SelectMany(each => each.Columns)];
    private (int Count, int FirstLine) passed;

    public IEnumerable<string> Notes => new[]
    {
        filter.Note,
        passed.Count == 0 ? null
            : $"Passed over {Plural(passed.Count, "row")} of notes, headers or totals, from line {passed.FirstLine} on.",
    }.OfType<string>();

    /// <summary>Each row with its date, which is empty if the dates are in the header.</summary>
    public IEnumerable<(Row Row, DateText Date)> Read()
    {
        passed = default;
        foreach (var row in table.Rows())
        {
            var date = DateOf(row);
            var hasTime = layout.IsNumbered ? NumberText.Parse(row[layout.Dates[0]]).IsNumber : date.IsDate;
            if (layout.Dates is []
                ? !HasCount(row) || RepeatsHeader(row) || IsTotal(row, countColumns[0])
                : !hasTime && (!HasCount(row) || IsTotal(row, row.Count)))
            {
                passed = (passed.Count + 1, passed.Count == 0 ? row.Line : passed.FirstLine);
                continue;
            }

            table.CheckWidth(row, countColumns[0]);
            if (filter.Keeps(row))
            {
                yield return layout.Dates is [] || hasTime ? (row, date) : throw NoDate(row);
            }
        }

        filter.CheckAllWereMet();
    }

    private static bool IsTotal(Row row, int labels) =>
        Enumerable.Range(0, labels).Any(cell => Totals.Contains(row[cell].TrimEnd(':').ToString(), StringComparer.OrdinalIgnoreCase));

    private static long Whole(ReadOnlySpan<char> cell) =>
        NumberText.Parse(cell).WithPoint is var value && double.IsInteger(value) ? (long)value : 0;

    private DateText DateOf(Row row) => layout.Dates switch
    {
        [var column] when !layout.IsNumbered => dates.Parse(row[column]),
        [var year, var month, var day] => DateText.Of(Whole(row[year]), Whole(row[month]), Whole(row[day])),
        _ => default,
    };

    private bool HasCount(Row row)
    {
        foreach (var column in countColumns)
        {
            if (NumberText.Parse(row[column]).IsNumber)
            {
                return true;
            }
        }

        // With the wrong separator or a cell too few, a row of data has its date and count elsewhere.
        return layout.Dates is [_, ..] && row.Extent > 1 && NumberText.Parse(row[row.Extent - 1]).IsNumber
            && row.ToArray().Any(cell => cell.Length > 5 && DateText.Parse(cell).IsDate);
    }

    private bool RepeatsHeader(Row row) => row[countColumns[0]].SequenceEqual(table.Names[countColumns[0]]);

    private InputException NoDate(Row row) => table.Error(row.Line, layout.Dates[0], layout.Dates switch
    {
        [var column] when layout.IsNumbered => $"{Quote(row[column])} under {Quote(table.Names[column])} is not a number.",
        [var column] when row[column].IsEmpty => "The row has a count but no date. Fill it in, or remove the row.",
        [var column] => $"{Quote(row[column])} under {Quote(table.Names[column])} is not a date. Write it in full, as in 2020-03-23.",
        _ => $"The cells under {table.Quoted(layout.Dates)} do not make a date. Correct them.",
    });
}
