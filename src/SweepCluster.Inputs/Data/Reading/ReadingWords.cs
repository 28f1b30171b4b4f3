using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>The sentences that say what a table's counts were taken to be.</summary>
internal static class ReadingWords
{
    public static string Kind(CountKind kind, Layout layout, DataSettings settings)
    {
        var counts = kind switch
        {
            _ when settings.IsLineList => "Each row is one case.",
            CountKind.Cumulative when settings.TimeColumn is not null =>
                "The counts are cumulative: each is the rise since the row before, and the first total is counted from time 0.",
            CountKind.Current when settings.TimeColumn is not null => "The values are taken as they stand.",
            not CountKind.Cumulative when layout.Periods is not null => "Each count covers the days that its row gives.",
            CountKind.Daily => "The counts are daily.",
            CountKind.Cumulative =>
                "The counts are cumulative: a day's is the rise since the report before, and the first total is its own day's.",
            CountKind.Current => "The counts are how many there are on the day.",
            CountKind.WeekEnding => "Each count covers the week that ends on its date.",
            CountKind.WeekStarting => "Each count covers the week that starts on its date.",
            CountKind.PeriodStarting => "Each count covers the days from its date until the next row.",
            CountKind.Monthly => "Each count covers its calendar month.",
            _ => "Each count is of what is new since the row before.",
        };
        return counts + settings.Missing switch
        {
            MissingDays.Zero => " A day with no count is taken as zero.",
            MissingDays.InNext => " A day with no count is taken to be in the next report.",
            _ => "",
        };
    }

    public static string? Revisions(DataSettings settings) => settings switch
    {
        { AsOfColumn: null } => null,
        { IsLineList: true, Repeats: RepeatRule.Last } => $"The cases are those of the latest list by {Quote(settings.AsOfColumn)}.",
        { IsLineList: true } => $"Each case is known from its date under {Quote(settings.AsOfColumn)}.",
        _ => $"Each count is its latest revision by {Quote(settings.AsOfColumn)}.",
    };

    /// <param name="composed">The regions that have no row of their own.</param>
    public static IEnumerable<string> Sums(DataSettings settings, List<Area> composed)
    {
        if (settings.Sum.Count > 0)
        {
            yield return $"Rows that differ in {QuoteAll(settings.Sum)} are added up.";
        }

        if (settings.Repeats == RepeatRule.Add)
        {
            yield return "Rows for the same date are added up.";
        }

        if (composed.Count > 0)
        {
            yield return "With no row of their own, these are the sums of the regions within them: " +
                $"{List(composed.Select(area => area.Title))}.";
        }
    }

    /// <summary>Old code pages cannot be told apart, but in the wrong one a name is mostly accents and signs.</summary>
    public static string? CodePageWarning(Table table, IEnumerable<Area> areas) =>
        table.Encoding == TextDecoder.WesternName
            && areas.FirstOrDefault(area => 2 * area.Name.Count(letter => letter > '~') > area.Name.Length) is { } garbled
                ? $"The file is not Unicode, and the name {Quote(garbled.Name)} looks wrong in {TextDecoder.WesternName}. Name its " +
                    $"code page, as with {table.Settings.AsTyped("encoding", "windows-1251")}."
                : null;

    /// <summary>A dated series names its missing days, but numbered times have no list of those that are due.</summary>
    public static string? BlankValuesWarning(DataSettings settings, IEnumerable<RawCounts> parts) =>
        settings is { TimeColumn: not null, Missing: null } && parts.Sum(part => part.Blank.Count) is > 0 and var blanks
            ? $"{Plural(blanks, "value is", "values are")} missing, and left out and not taken as zero."
            : null;

    /// <summary>With no word from the user, a wider step between numbered times could as well be a row that is missing.</summary>
    public static string? UnevenStepsWarning(DataSettings settings, IEnumerable<Series> all)
    {
        var isUneven = settings.Counts is null && all.Any(series => series is { Kind: CountKind.New, Numbered: [var first, ..] values }
            && values.Any(value => Math.Abs((Step(value) / Step(first)) - 1) > 0.2));
        return isUneven
            ? "The times are uneven, and each count is taken to cover the time since the row before. Confirm that with " +
                $"{settings.AsTyped("counts", "new")}, or use {settings.AsTyped("counts", "daily")} if each is one day's or " +
                $"{settings.AsTyped("counts", "current")} if the values stand as they are."
            : null;

        static double Step(TimedValue value) => value.Time - value.Since!.Value;
    }
}
