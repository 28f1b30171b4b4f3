using SweepCluster.Inputs.Data.Cells;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>The row that names a table's columns, below any titles.</summary>
/// <param name="Titles">How many rows that are not blank lie above it.</param>
/// <param name="HasKey">Whether it has dates for names, or the column that the table was expected to have.</param>
/// <param name="DateColumns">The columns whose names are dates.</param>
/// <param name="Sample">The first rows below it.</param>
internal sealed record Header(
    string[] Names, int Line, int Titles, bool HasKey, IReadOnlyList<int> DateColumns, IReadOnlyList<Row> Sample)
{
    private const int SampleCharacters = 1 << 18;

    /// <summary>Ranks ways of splitting one text: by the key, then by how many rows are as wide as the header.</summary>
    public int Score => (HasKey ? 2 * DataLimits.HeadRows : 0) + Sample.Count(row => row.Count > 1 && row.Extent <= Names.Length);

    /// <summary>The fullest row that has the key, or failing that the fullest that is all words. Of equals, the first.</summary>
    /// <param name="isKey">Knows the name of a column that the table should have.</param>
    public static Header? Find(IRowSource source, Func<string, bool> isKey)
    {
        var rows = Head(source);
        Header? best = null;
        var most = 0;
        for (var index = 0; index < rows.Count; index++)
        {
            var cells = rows[index].ToArray();
            var filled = cells.Count(cell => cell.Length > 0);
            if (cells.Length < 2 || (best is { HasKey: true } && filled <= most))
            {
                continue;
            }

            var dates = DatesIn(cells);
            var hasKey = dates.Count > 0 || (filled > 1 && cells.Any(isKey) && !cells.Any(cell => DateText.IsSpelt(cell)));
            if (hasKey || (filled > Math.Max(1, most) && !cells.Any(cell => IsNumber(cell) || DateText.IsSpelt(cell))))
            {
                best = new(cells, rows[index].Line, index, hasKey, dates, rows[(index + 1)..]);
                most = filled;
            }

            // Whatever follows the first row of data is data too, even if it is fuller than a header with unnamed columns.
            else if (best is { HasKey: true } && cells.Any(IsNumber))
            {
                break;
            }
        }

        return best;
    }

    public static InputException Missing(string path) => new(
        path,
        $"None of the first {DataLimits.HeadRows} rows is a header. A table needs a row that names its columns, such as " +
        "region,date,cases, with commas, semicolons or tabs between the cells.");

    private static List<Row> Head(IRowSource source)
    {
        var rows = new List<Row>();
        var size = 0;
        foreach (var row in source.Rows())
        {
            rows.Add(row.Copy());
            size += row.Length + row.Count;
            if (rows.Count == DataLimits.HeadRows || (size > SampleCharacters && rows.Count > 2))
            {
                break;
            }
        }

        return rows;
    }

    /// <summary>The dates of a row that has nothing else but words. Numbers are dates only if they are days or weeks apart.</summary>
    private static List<int> DatesIn(string[] cells)
    {
        var dates = new List<int>();
        var numbers = new List<int>();
        for (var column = 0; column < cells.Length; column++)
        {
            var date = DateText.Parse(cells[column]);
            if (date.IsDate)
            {
                dates.Add(column);
            }

            if (IsNumber(cells[column]))
            {
                numbers.Add(date.DayFirst);
            }
        }

        var steady = numbers.Count == dates.Count && !numbers.Contains(0)
            && numbers.Skip(1).Where((day, index) => Math.Abs(day - numbers[index]) is 1 or 7).Count() * 2 > numbers.Count;
        return dates.Count > 1 && (numbers.Count == 0 || steady) ? dates : [];
    }

    private static bool IsNumber(string cell) => NumberText.Parse(cell).IsNumber;
}
