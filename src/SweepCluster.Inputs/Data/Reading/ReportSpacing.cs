namespace SweepCluster.Inputs.Data.Reading;

/// <summary>How far apart a table's reports are.</summary>
internal enum Spacing
{
    Daily,

    /// <summary>Whole weeks apart, but for some that are a day or two late.</summary>
    Weekly,
    Monthly,

    /// <summary>Mostly several days apart, in no such rhythm.</summary>
    Wide,
}

/// <summary>Judges the spacing of reports, since a count that comes once a week is seldom one day's.</summary>
internal static class ReportSpacing
{
    /// <summary>So many gaps of a week, one after another, are no accident.</summary>
    private const int WeeklyRun = 4;

    /// <summary>The first day from which reports come weekly for a while, if there is one.</summary>
    /// <param name="days">In order.</param>
    public static int? StartOfWeeklyRun(int[] days)
    {
        var run = 0;
        for (var index = 1; index < days.Length; index++)
        {
            run = days[index] - days[index - 1] is >= 6 and <= 8 ? run + 1 : 0;
            if (run == WeeklyRun)
            {
                return days[index - run];
            }
        }

        return null;
    }

    /// <param name="series">Each series' days, in order.</param>
    public static Spacing Of(IEnumerable<int[]> series)
    {
        var gaps = series.SelectMany(Gaps).Order().ToList();
        if (gaps.Count == 0)
        {
            return Spacing.Daily;
        }

        bool Mostly(Func<int, bool> test) => 5 * gaps.Count(test) >= 3 * gaps.Count;
        if (gaps.Count > 1 && gaps.TrueForAll(gap => gap % 7 == 0))
        {
            return Spacing.Weekly;
        }

        if (Mostly(gap => gap is >= 26 and <= 33))
        {
            return Spacing.Monthly;
        }

        // One date may have slipped at either end of the file.
        if (gaps is [7] || (gaps.Count > 1 && gaps[gaps.Count > 2 ? 1 : 0] >= 4 && Mostly(gap => gap is >= 5 and <= 9)))
        {
            return Spacing.Weekly;
        }

        var areFarApart = gaps.Count > 1 && gaps[gaps.Count / 2] >= 5 && 4 * gaps.Count(gap => gap <= 2) <= gaps.Count;
        return areFarApart || (gaps.Count >= 5 && gaps[0] > 1) ? Spacing.Wide : Spacing.Daily;
    }

    /// <summary>
    /// A date that has slipped between two others of a weekly series leaves them a fortnight apart, and counts as on time.
    /// </summary>
    private static int[] Gaps(int[] days)
    {
        int[] gaps = [.. days.Zip(days.Skip(1), (before, after) => after - before)];
        for (var index = 0; index + 1 < gaps.Length; index++)
        {
            var isAmongWeeks = gaps.ElementAtOrDefault(index - 1) == 7 || gaps.ElementAtOrDefault(index + 2) == 7;
            if (isAmongWeeks && gaps[index] + gaps[index + 1] == 14)
            {
                gaps[index] = gaps[index + 1] = 7;
            }
        }

        return gaps;
    }
}
