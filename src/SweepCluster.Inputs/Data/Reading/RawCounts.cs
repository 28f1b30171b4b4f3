using SweepCluster.Inputs.Data.Layouts;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>One number of the file. In a table of numbered times, its day is the rank of its time.</summary>
internal readonly record struct RawCount(int Day, int Line, double Value);

/// <summary>One part's numbers as the file has them.</summary>
internal sealed class RawCounts(RowGroup part)
{
    public RowGroup Group => part;

    /// <summary>In order of day, once <see cref="Sort"/> has run.</summary>
    public List<RawCount> Known { get; } = [];

    /// <summary>The first day that the part has a row or a cell for, even a blank one.</summary>
    public int First { get; private set; } = int.MaxValue;

    public int Last { get; private set; }

    /// <summary>The days whose cell is blank.</summary>
    public List<int> Blank { get; } = [];

    /// <summary>The days that had a count which the file does not give. Unlike a blank, such a day is never zero.</summary>
    public List<int> Withheld { get; } = [];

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

    /// <summary>Moves the reports that pass a test to one of the lists of days with no count, and returns them.</summary>
    public List<RawCount> Move(Predicate<RawCount> test, List<int> days)
    {
        var moved = Known.FindAll(test);
        Known.RemoveAll(test);
        days.AddRange(moved.Select(report => report.Day));
        return moved;
    }
}
