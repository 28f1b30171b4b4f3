using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Arrays;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sets;

/// <summary>The rows of a table of parameters that <c>where</c> and <c>exclude</c> keep. Every one must have every value.</summary>
internal sealed partial class SetRows
{
    private readonly Table table;
    private readonly SetColumns columns;
    private readonly RowFilter filter;

    /// <summary>Looks at every cell, since the way to read one depends on the others in its column.</summary>
    public SetRows(Table table, SetColumns columns)
    {
        this.table = table;
        this.columns = columns;
        filter = new(table);
        Readers = columns.Parameters.Values.ToDictionary(column => column, column => new ValueColumn(table, column, areCounts: false));
        var blank = Readers.Keys.ToHashSet();
        foreach (var (row, number) in Kept())
        {
            Notice(row, number);
            blank.RemoveWhere(column => !row[column].IsEmpty);
        }

        filter.CheckAllWereMet();
        if (Lines.Count == 0)
        {
            throw table.Error(filter.Note is null ? "There are no rows below this header." : $"No row is left. {filter.Note}");
        }

        // A fit leaves a parameter blank in a region where it has no meaning.
        if (columns.IsOfFit && blank.Count < Readers.Count)
        {
            Readers = Readers.Where(one => !blank.Contains(one.Key)).ToDictionary();
        }

        foreach (var (column, reader) in Readers)
        {
            reader.Settle(Kept().Select(one => Cell.At(Filled(one.Row, column), column)));
        }
    }

    /// <summary>By column of values.</summary>
    public Dictionary<int, ValueColumn> Readers { get; }

    public List<int> Lines { get; } = [];

    /// <summary>The place of each among all the file's rows of values, from 1.</summary>
    public List<int> Numbers { get; } = [];

    /// <summary>The sentence that says which rows were kept, if not all were.</summary>
    public string? Selection => filter.Note;

    /// <summary>By column and row. A date is its <see cref="DateOnly.DayNumber"/>.</summary>
    public Dictionary<int, double[]> Values()
    {
        var values = Readers.Keys.ToDictionary(column => column, _ => new double[Lines.Count]);
        foreach (var (index, (row, _)) in Kept().Index())
        {
            foreach (var (column, reader) in Readers)
            {
                values[column][index] = reader.Read(Filled(row, column));
            }
        }

        return values;
    }

    public List<string> Texts(int? column) => column is { } place ? [.. Kept().Select(one => one.Row[place].ToString())] : [];

    /// <summary>Such as #DIV/0! and #N/A, which start as a comment does.</summary>
    [GeneratedRegex(@"^#[\p{Lu}/0]+[!?]?$")]
    private static partial Regex SpreadsheetError();

    /// <summary>Streams the rows again, without remarks and repeats of the header.</summary>
    private IEnumerable<(Row Row, int Number)> Kept()
    {
        int[] ofValues = [.. columns.Parameters.Values];
        bool IsRemark(Row row) =>
            ArrayRows.IsMarked(row) && !SpreadsheetError().IsMatch(row[0]) && !ofValues.Any(column => ArrayRows.IsNumber(row, column));
        bool IsHeader(Row row) => Array.TrueForAll(ofValues, column => row[column].SequenceEqual(table.Names[column]));

        var (number, line) = (0, table.Header.Line);
        foreach (var row in table.Rows())
        {
            // The reader skips a blank line, but in a single column that is a blank cell.
            if (!IsRemark(row) && table.Names.Length == 1 && row.Line > line + 1)
            {
                throw Lacking(line + 1, column: 0, []);
            }

            line = row.Line;
            if (IsRemark(row) || IsHeader(row))
            {
                continue;
            }

            number++;
            if (filter.Keeps(row))
            {
                yield return (row, number);
            }
        }
    }

    private void Notice(Row row, int number)
    {
        table.CheckWidth(row, column: 0);
        Lines.Add(row.Line);
        Numbers.Add(number);
        var most = Math.Min(Limits.Runs, ParameterSets.MostValues / Readers.Count);
        if (Lines.Count > most)
        {
            throw table.Error(row.Line, null, $"The table may have {most:N0} rows at most. Use fewer, as by choosing some with where.");
        }

        foreach (var reader in Readers.Values)
        {
            reader.Notice(row);
        }
    }

    /// <summary>The row, once its cell in a column is seen to hold a value.</summary>
    private Row Filled(Row row, int column)
    {
        var text = row[column];
        return NumberText.Parse(text.TrimEnd("% ")).IsNumber || DateText.IsSpelt(text) ? row : throw Lacking(row.Line, column, text);
    }

    private InputException Lacking(int line, int column, ReadOnlySpan<char> text)
    {
        var (what, fault) = text.IsEmpty ? ("The cell", "is blank") : (Quote(text), "is not a number");
        return table.Error(line, column, $"{what} under {Quote(table.Names[column])} {fault}. Give it a value, or remove the row.");
    }
}
