using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>One number of the file.</summary>
internal readonly record struct RawCount(int Day, int Line, double Value);

/// <summary>One part's numbers as the file has them.</summary>
internal sealed class RawCounts(RowGroup part)
{
    public RowGroup Group => part;

    /// <summary>In order of day and one for each, once <see cref="Settle"/> has run.</summary>
    public List<RawCount> Known { get; } = [];

    /// <summary>The first day that the part has a row or a cell for, even a blank one.</summary>
    public int First { get; private set; } = int.MaxValue;

    public int Last { get; private set; }

    /// <summary>The days whose cell is blank.</summary>
    public List<int> Blank { get; } = [];

    /// <summary>The days that had a count which the file does not give. Unlike a blank, such a day is never zero.</summary>
    public List<int> Withheld { get; } = [];

    /// <summary>Every day that the part has a row or a cell for, in no order.</summary>
    public IEnumerable<int> Days => Known.Select(report => report.Day).Concat(Blank).Concat(Withheld);

    public void Add(int day, int line, double value)
    {
        Reach(day);
        if (double.IsNaN(value))
        {
            Blank.Add(day);
        }
        else
        {
            Known.Add(new(day, line, value));
        }
    }

    public void Withhold(int day)
    {
        Reach(day);
        Withheld.Add(day);
    }

    /// <summary>Makes the part's range of days include this one.</summary>
    public void Reach(int day)
    {
        First = Math.Min(First, day);
        Last = Math.Max(Last, day);
    }

    public void Sort() => Known.Sort((a, b) => (a.Day, a.Line).CompareTo((b.Day, b.Line)));

    /// <summary>Puts the reports in order, and returns how many only repeated another.</summary>
    public int Settle(Table table, Layout layout)
    {
        Sort();
        var kept = 0;
        for (var index = 0; index < Known.Count; index++)
        {
            if (kept == 0 || Known[kept - 1].Day != Known[index].Day)
            {
                Known[kept++] = Known[index];
            }
            else if (Known[kept - 1].Value != Known[index].Value)
            {
                throw Conflict(table, layout, Known[kept - 1], Known[index]);
            }
        }

        var repeats = Known.Count - kept;
        Known.RemoveRange(kept, repeats);
        return repeats;
    }

    /// <summary>Looks for the column that tells the two rows apart. It is the one with the fewest values.</summary>
    private InputException Conflict(Table table, Layout layout, RawCount one, RawCount other)
    {
        var rows = table.Rows().Where(row => row.Line == one.Line || row.Line == other.Line).Select(row => row.ToArray()).Take(2).ToList();
        var used = layout.Series.SelectMany(each => each.Columns).Concat(layout.Dates).ToHashSet();
        var settings = table.Settings;
        var a = rows[0];
        var b = rows[^1];
        var differing = table.Columns(column => !used.Contains(column) && table.Names[column] is not ""
            && a.ElementAtOrDefault(column) != b.ElementAtOrDefault(column));
        var advice = "Remove or correct one of the two.";
        if (differing.Count > 0)
        {
            var column = differing.MinBy(column => (
                Cells.NumberText.Parse(a.ElementAtOrDefault(column)).IsNumber || a.ElementAtOrDefault(column) is null or "",
                table.Header.Sample.Select(row => row[column].ToString()).Distinct().Count()));
            var name = table.Names[column];
            var value = a.ElementAtOrDefault(column) ?? "";
            advice = $"The rows differ in {Quote(name)}. Keep one group, as with {settings.AsTyped("where", name, value)}, add them up " +
                $"with {settings.AsTyped("sum", name)}, or make each a region with {settings.AsTyped("region_column", name)}.";
        }

        return table.Error(
            other.Line,
            null,
            $"{(layout.IsNameless ? "The file" : part.Area.Title)} has two counts for {DateOnly.FromDayNumber(one.Day).Iso()}: " +
            $"{Amount(other.Value)} here and {Amount(one.Value)} on line {one.Line}. {advice}");
    }
}
