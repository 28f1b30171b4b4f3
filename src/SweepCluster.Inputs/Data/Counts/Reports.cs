using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Counts;

/// <summary>One number of the file.</summary>
internal readonly record struct Report(int Day, int Line, double Value);

/// <summary>One part's numbers as the file has them.</summary>
internal sealed class Reports(Part part)
{
    public Part Part => part;

    /// <summary>In order of day and one for each, once <see cref="Settle"/> has run.</summary>
    public List<Report> Known { get; } = [];

    /// <summary>The first day that the part has a row or a cell for, even a blank one.</summary>
    public int First { get; private set; } = int.MaxValue;

    public int Last { get; private set; }

    public void Add(int day, int line, double value)
    {
        (First, Last) = (Math.Min(First, day), Math.Max(Last, day));
        if (!double.IsNaN(value))
        {
            Known.Add(new(day, line, value));
        }
    }

    /// <summary>Puts the reports in order, and returns how many only repeated another.</summary>
    public int Settle(Table table, Layout layout)
    {
        Known.Sort((a, b) => (a.Day, a.Line).CompareTo((b.Day, b.Line)));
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
    private InputException Conflict(Table table, Layout layout, Report one, Report other)
    {
        var rows = table.Rows().Where(row => row.Line == one.Line || row.Line == other.Line).Select(row => row.ToArray()).Take(2).ToList();
        var used = layout.Strands.SelectMany(strand => strand.Columns).Concat(layout.Dates).ToHashSet();
        var (settings, (a, b)) = (table.Settings, (rows[0], rows[^1]));
        var differing = table.Columns(column => !used.Contains(column) && table.Names[column] is not ""
            && a.ElementAtOrDefault(column) != b.ElementAtOrDefault(column));
        var advice = "Remove or correct one of the two.";
        if (differing.Count > 0)
        {
            var column = differing.MinBy(column => (
                Cells.NumberText.Parse(a.ElementAtOrDefault(column)).IsNumber || a.ElementAtOrDefault(column) is null or "",
                table.Header.Sample.Select(row => row[column].ToString()).Distinct().Count()));
            var (name, value) = (table.Names[column], a.ElementAtOrDefault(column) ?? "");
            advice = $"The rows differ in {Quote(name)}. Keep one group, as with {settings.Say("where", name, value)}, add them up " +
                $"with {settings.Say("sum", name)}, or make each a region with {settings.Say("region_column", name)}.";
        }

        return table.Error(
            other.Line,
            null,
            $"{(layout.IsNameless ? "The file" : part.Area.Title)} has two counts for {DateOnly.FromDayNumber(one.Day).Iso()}: " +
            $"{Figure(other.Value)} here and {Figure(one.Value)} on line {one.Line}. {advice}");
    }
}
