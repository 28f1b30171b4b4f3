using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Settings;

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

    /// <summary>The words of the rows above it.</summary>
    public string TitleText { get; private init; } = "";

    /// <summary>Whether every row below it is just as wide and has a date, which text that is wrongly split seldom manages.</summary>
    public bool IsOverDatedRows => Names.Length > 1 && Sample.Count > 1 && Sample.All(row => row.Extent == Names.Length)
        && Enumerable.Range(0, Names.Length).Any(column => Sample.Count(row => DateText.IsSpelt(row[column])) * 2 > Sample.Count);

    /// <summary>Ranks ways of splitting one text: by the key, then by how many rows are as wide as the header.</summary>
    public int Score => (HasKey ? 2 * DataLimits.HeadRows : 0) + Sample.Count(row => row.Count > 1 && row.Extent <= Names.Length);

    /// <summary>The fullest row that has the key, or failing that the fullest that is all words. Of equals, the first.</summary>
    /// <param name="isKey">Knows the name of a column that the table should have.</param>
    public static Header? Find(IRowSource source, Func<string, bool> isKey, bool mayBeOneColumn = false)
    {
        var rows = Head(source.Rows());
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

            var dates = DatesIn(cells) is [_, ..] days ? days : PeriodsIn(cells, isKey);
            if (best is not null && IsAmongItsLike(rows, index, dates))
            {
                dates = [];
            }

            var hasKey = dates.Count > 0 || (filled > 1 && cells.Any(isKey) && !cells.Any(cell => DateText.IsSpelt(cell)));
            if (hasKey || (filled > Math.Max(1, most) && !cells.Any(cell => IsNumber(cell) || DateText.IsSpelt(cell))))
            {
                best = new(cells, rows[index].Line, index, hasKey, dates, rows[(index + 1)..]);
                most = filled;
            }

            // Whatever follows the first row of data is data too, even if it is fuller than a header with unnamed columns.
            else if (best is { HasKey: true } && cells.Any(cell => IsNumber(cell)))
            {
                break;
            }
        }

        best ??= mayBeOneColumn ? OfOneColumn(rows, isKey) : null;
        best ??= OverDatesAsRowNames(rows);
        if (best is null)
        {
            return null;
        }

        var titles = string.Join(' ', rows.Take(best.Titles).SelectMany(row => row.ToArray()));
        return best with { Names = best.HasRowNames(source.Separator, isKey) ? ["", .. best.Names] : best.Names, TitleText = titles };
    }

    /// <summary>A stand-in with no names, over the rows of numbers that have the usual width. Null if there are none.</summary>
    public static Header? OfNumbers(IRowSource source)
    {
        var usual = Head(source.Rows())
            .Where(row => row[0] is not ['#', ..] && row.ToArray().Any(cell => IsNumber(cell)))
            .GroupBy(row => row.Extent)
            .MaxBy(rows => rows.Count());
        return usual is null ? null : new([.. Enumerable.Repeat("", usual.Key)], usual.First().Line, -1, HasKey: true, [], [.. usual]);
    }

    /// <summary>The first row, which is known to hold the names.</summary>
    public static Header OfRecords(IRowSource source, Func<string, bool> isKey, string title)
    {
        var rows = Head(source.Rows());
        var names = rows[0].ToArray();
        var dates = DatesIn(names) is [_, ..] days ? days : PeriodsIn(names, isKey);
        return new(names, rows[0].Line, 0, dates.Count > 0 || names.Any(isKey), dates, rows[1..]) { TitleText = title };
    }

    /// <summary>The same header over other rows.</summary>
    public Header Over(IEnumerable<Row> rows) => this with { Sample = Head(rows) };

    public static InputException Missing(string path, DataSettings settings) => new(
        path,
        settings.IsArray ? $"The first {DataLimits.HeadRows} rows hold no table of numbers." :
        settings.IsSets ? $"None of the first {DataLimits.HeadRows} rows is a header. Name each column after its parameter." :
        $"None of the first {DataLimits.HeadRows} rows is a header. A table needs a row that names its columns, such as " +
        $"region,date,cases, with commas, semicolons or tabs between the cells. " +
        $"For spaces, add {settings.AsTyped("separator", "space")}. " +
        $"For one column with the date of each case, add {settings.AsTyped("counts", "line-list")}.");

    /// <summary>The first row that is only a key, or else the very first if it is one word.</summary>
    private static Header? OfOneColumn(List<Row> rows, Func<string, bool> isKey)
    {
        var titles = Math.Max(0, rows.FindIndex(row => row.Extent == 1 && isKey(row[0].ToString())));
        return rows.ElementAtOrDefault(titles) is { Extent: 1 } row && !DateText.Parse(row[0]).IsDate && !IsNumber(row[0])
            ? new([row[0].ToString()], row.Line, titles, isKey(row[0].ToString()), [], rows[(titles + 1)..])
            : null;
    }

    /// <summary>R and pandas write one series as a name above its values, and give its dates no name.</summary>
    private static Header? OverDatesAsRowNames(List<Row> rows)
    {
        var name = rows.FirstOrDefault()?.ToArray() switch
        {
            [var only] => only,
            ["", var second] => second,
            _ => "",
        };
        var isSeries = name is not "" && !IsNumber(name) && !DateText.IsSpelt(name) && (rows[0].Count == 2 || rows[0].StartsQuoted)
            && rows.Count > 1 && rows.Skip(1).All(row => row.Count == 2 && DateText.IsSpelt(row[0]));
        return isSeries ? new(["", name], rows[0].Line, 0, false, [], rows[1..]) : null;
    }

    private static List<Row> Head(IEnumerable<Row> all)
    {
        var rows = new List<Row>();
        var size = 0;
        foreach (var row in all)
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

    /// <summary>The weeks or months of a row that has nothing else but words.</summary>
    private static List<int> PeriodsIn(string[] cells, Func<string, bool> isKey)
    {
        if (cells.Any(cell => IsNumber(cell) || isKey(cell) || DateText.IsSpelt(cell)))
        {
            return [];
        }

        List<int> periods = [.. Enumerable.Range(0, cells.Length).Where(column => PeriodText.Parse(cells[column]) is { IsShort: false })];
        return periods.Count > 1 ? periods : [];
    }

    /// <summary>Whether a row's dates stand in columns of dates, as a case's onset and report do, and so name no columns.</summary>
    private static bool IsAmongItsLike(List<Row> rows, int index, List<int> dates) =>
        rows.Where((_, other) => other != index).Any(row => dates.Exists(column => DateText.IsSpelt(row[column])));

    private static bool IsNumber(ReadOnlySpan<char> cell) => NumberText.Parse(cell).IsNumber;

    /// <summary>
    /// R's write.table starts each row with a name, for which the header has no cell. A cell that holds the separator makes a row too
    /// long as well, so the dates must fit only after the shift, or the names must be R's own row numbers.
    /// </summary>
    private bool HasRowNames(char? separator, Func<string, bool> isKey)
    {
        var names = Sample.Select(row => row[0].ToString()).ToList();
        if (!Sample.All(row => row.Count == Names.Length + 1) || !Sample.Any(row => row.Extent > Names.Length)
            || names.Distinct().Count() < names.Count)
        {
            return false;
        }

        bool HasDates(int column) => Sample.Any(row => DateText.IsSpelt(row[column]));
        if (Array.FindIndex(Names, name => isKey(name)) is >= 0 and var key && (HasDates(key) || HasDates(key + 1)))
        {
            return !HasDates(key);
        }

        return (separator is ' ' or '\t' || Sample.All(row => row.StartsQuoted))
            && names.TrueForAll(name => NumberText.IsPlain(name, out _));
    }
}
