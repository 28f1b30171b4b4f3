using SweepCluster.Inputs.Data.Layouts;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>One number of the file. In a table of numbered times, its day is the rank of its time.</summary>
internal readonly record struct RawCount(int Day, int Line, double Value);

/// <summary>The first and the last day that a row gives for its own count.</summary>
internal readonly record struct RowPeriod(int First, int Last, int Line)
{
    public int Length => Last - First + 1;
}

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

    /// <summary>The periods of the rows that are not blank, if rows give their own. A count's day is then its period's last.</summary>
    public List<RowPeriod> Periods { get; } = [];

    /// <summary>The different periods of several parts, in order.</summary>
    public static List<RowPeriod> PeriodsOf(List<RawCounts> parts) =>
    [
        .. parts.SelectMany(part => part.Periods).DistinctBy(period => (period.First, period.Last))
            .OrderBy(period => (period.First, period.Last)),
    ];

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

    public void AddPeriod(RowPeriod period, bool isBlank)
    {
        Reach(period.First);
        if (!isBlank)
        {
            Periods.Add(period);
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

    /// <summary>Gives the report of one day, if there is one, another day. It must stay in order.</summary>
    public void Redate(int day, int to)
    {
        if (Known.FindIndex(report => report.Day == day) is >= 0 and var index)
        {
            Known[index] = Known[index] with { Day = to };
            Reach(to);
        }

        if (Withheld.RemoveAll(each => each == day) > 0)
        {
            Withhold(to);
        }
    }

    /// <summary>Moves the reports that pass a test to one of the lists of days with no count, and returns them.</summary>
    public List<RawCount> Move(Predicate<RawCount> test, List<int> days)
    {
        var moved = Known.FindAll(test);
        Known.RemoveAll(test);
        days.AddRange(moved.Select(report => report.Day));
        return moved;
    }
}
