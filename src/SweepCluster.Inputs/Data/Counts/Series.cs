namespace SweepCluster.Inputs.Data.Counts;

/// <summary>What the numbers in a column of counts mean.</summary>
public enum CountKind
{
    Daily,
    Cumulative,

    /// <summary>How many there are on the day, such as patients in bed. Such counts are never added up over days.</summary>
    Current,

    /// <summary>The new counts of the seven days that end on the date.</summary>
    WeekEnding,

    /// <summary>The new counts of the seven days that start on the date.</summary>
    WeekStarting,

    /// <summary>The new counts since the row before. The first row's span is as long as the second's.</summary>
    New,

    /// <summary>The new counts of the calendar month in which the date lies.</summary>
    Monthly,

    /// <summary>Each row is one case.</summary>
    LineList,

    /// <summary>
    /// The new counts from the date until the day before the next row's. The last row's span is as long as the one before.
    /// </summary>
    PeriodStarting,
}

/// <summary>A count for the <paramref name="Span"/> days that end on <paramref name="Date"/>.</summary>
public readonly record struct Count(DateOnly Date, double Value, int Span = 1)
{
    public DateOnly From => Date.AddDays(1 - Span);
}

/// <summary>One region's counts, in order of date, with spans that do not overlap. A missing day has no entry.</summary>
/// <param name="Kind">What the file held. The counts are new ones unless it held current ones.</param>
/// <param name="First">The region's first date in the file, with or without a count.</param>
/// <param name="Last">Its last date.</param>
public sealed record Series(CountKind Kind, DateOnly First, DateOnly Last, IReadOnlyList<Count> Counts)
{
    /// <summary>
    /// The values of a table whose times are numbers, in order of time and in the file's unit. <see cref="Counts"/> is then empty, and
    /// the dates mean nothing. Null if the table has dates.
    /// </summary>
    public IReadOnlyList<TimedValue>? Numbered { get; init; }

    /// <summary>The most days that a count covers, by what is said of the file, unless it takes in a gap.</summary>
    internal int UsualSpan { get; init; } = 1;

    /// <summary>The unit of the numbered times. Null means the model's.</summary>
    internal TimeLength? TimeUnit { get; init; }

    /// <summary>The trials and standard deviations of <see cref="Counts"/> by their dates, if the file has either.</summary>
    internal IReadOnlyDictionary<DateOnly, Beside>? Beside { get; init; }

    /// <summary>Every day from the first to the last, with the count that was reported on it, if any.</summary>
    public IEnumerable<(DateOnly Date, double? Value)> Days()
    {
        var next = 0;
        for (var date = First; Numbered is null && date <= Last; date = date.AddDays(1))
        {
            yield return (date, next < Counts.Count && Counts[next].Date == date ? Counts[next++].Value : null);
        }
    }

    /// <summary>Without a count that runs past a day, as that of a week may if it is dated by its start.</summary>
    internal Series Until(DateOnly day)
    {
        var ended = Counts.TakeWhile(count => count.Date <= day).ToList();
        var last = ended.Count < Counts.Count ? Counts[ended.Count].From.AddDays(-1) : Last;
        return this with { Counts = ended, Last = last < day ? last : day };
    }
}
