using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Decides how many days a count of new events covers, and which. It asks where that would be a guess.</summary>
/// <param name="regions">The parts of each region that is read.</param>
/// <param name="fileDays">The days that any row of the file has, in order.</param>
internal sealed class SpanRule(Table table, Layout layout, IReadOnlyList<List<RawCounts>> regions, int[] fileDays)
{
    private SpanAdvice Advice => new(table.Settings, DateEdge);

    private string DateName => layout.Dates is [var column] ? table.Names[column] : "";

    private Edge? DateEdge => OfOwnPeriod == CountKind.Daily ? PeriodColumns.EdgeOf(DateName) : null;

    private bool NamesMonths => layout.Series.SelectMany(each => each.Columns.Take(1)).Select(column => table.Names[column])
        .Append(DateName)
        .Any(name => DateScheme.Named(name) == Period.Month);

    /// <summary>What a count is of, if it is of its row's own day, week, month or period.</summary>
    public CountKind OfOwnPeriod => layout.Scheme.Period switch
    {
        _ when layout.IsNumbered || layout.Periods is not null => CountKind.New,
        Period.Week => CountKind.WeekEnding,
        Period.Month => CountKind.Monthly,
        _ => CountKind.Daily,
    };

    /// <summary>What new counts cover when the user has not said.</summary>
    public CountKind Deduce()
    {
        if (OfOwnPeriod != CountKind.Daily)
        {
            return OfOwnPeriod;
        }

        var spacing = SpacingOfReports();
        var hasNoDailyRows = ReportSpacing.Of([fileDays]) != Spacing.Daily || fileDays.Length == 1;
        var namesWeeks = spacing != Spacing.Monthly && hasNoDailyRows && DateScheme.Named(DateName) == Period.Week;
        return spacing switch
        {
            Spacing.Monthly when NamesMonths => CountKind.Monthly,
            _ when namesWeeks && DateEdge is { } edge => edge == Edge.Last ? CountKind.WeekEnding : CountKind.WeekStarting,
            Spacing.Daily when StartOfWeeklyRun() is { } day => throw table.Error(
                $"The reports are daily, but from {DateOnly.FromDayNumber(day).Iso()} they are a week apart. If each then covers " +
                $"the days since the one before, add {Missing("in-next")}. If each is one day's, add {Missing("unknown")}, or " +
                $"{Missing("zero")} if the days between had none. Or use {Advice.Current}."),
            Spacing.Daily => CountKind.Daily,
            _ => throw table.Error(
                $"The dates are {Apart(spacing)}. Say what the counts are with {SpanAdvice.Either([.. Offers(), Advice.Current])}." +
                string.Concat(layout.Warnings(table).Select(warning => $" {warning}"))),
        };

        static string Apart(Spacing spacing) => spacing switch
        {
            Spacing.Weekly => "whole weeks apart, or nearly",
            Spacing.Monthly => "about a month apart",
            _ => "mostly several days apart",
        };
    }

    /// <summary>A numbered week or month says itself which days it covers, whichever end of it the user has in mind.</summary>
    public CountKind Reconcile(CountKind given) => (given, layout.Scheme.Period) switch
    {
        (CountKind.WeekStarting or CountKind.PeriodStarting, _) when layout.IsNumbered => throw table.Error(
            "A numbered time is the end of its count's span. Number each span by its end, and use " +
            $"{Advice.Counts(given == CountKind.WeekStarting ? "week-ending" : "new")}."),
        (CountKind.Monthly, Period.Week) => throw table.Error($"The dates are weeks, so use {Advice.Counts("week-ending")}."),
        (CountKind.WeekEnding or CountKind.WeekStarting, Period.Month) =>
            throw table.Error($"The dates are months, so use {Advice.Counts("monthly")}."),
        (CountKind.LineList, _) or (CountKind.Daily or CountKind.WeekStarting or CountKind.PeriodStarting, not Period.Day) => OfOwnPeriod,
        (CountKind.WeekEnding or CountKind.New, _) when DateEdge == Edge.First && SpacingOfReports() != Spacing.Daily =>
            throw OtherEdge("first"),
        (CountKind.WeekStarting or CountKind.PeriodStarting, _) when DateEdge == Edge.Last && SpacingOfReports() != Spacing.Daily =>
            throw OtherEdge("last"),
        _ => given,
    };

    /// <summary>
    /// The period that a running total takes in, if its row is dated by that period's start. Otherwise it stops at its date.
    /// </summary>
    public CountKind? OfTotals() => OfOwnPeriod != CountKind.Daily || layout.Dates is [] ? null : SpacingOfReports() switch
    {
        Spacing.Monthly when DateEdge == Edge.First || DateScheme.Named(DateName) == Period.Month => CountKind.Monthly,
        Spacing.Weekly when DateEdge == Edge.First && AreSomeAWeekApart() => CountKind.WeekStarting,
        not Spacing.Daily when DateEdge == Edge.First => CountKind.PeriodStarting,
        _ => null,
    };

    /// <summary>The settings that could be right if the counts are new ones.</summary>
    public string[] Offers() => OfOwnPeriod switch
    {
        _ when layout.Periods is not null => [$"{Advice.Counts("new")} if each is of its row's own days"],
        CountKind.New => [$"{Advice.Counts("new")} if each is of what is new since the row before"],
        CountKind.WeekEnding => [$"{Advice.Counts("week-ending")} if each is its week's"],
        CountKind.Monthly => [$"{Advice.Counts("monthly")} if each is its month's"],
        _ => SpacingOfReports() switch
        {
            Spacing.Weekly => [.. Advice.Weekly, .. AreSomeAWeekApart() ? [] : Advice.Uneven, Advice.Daily],
            Spacing.Monthly => [Advice.Monthly, .. Advice.Uneven, Advice.Daily],
            Spacing.Wide => [.. Advice.Uneven, Advice.Daily],
            _ when StartOfWeeklyRun() is null => [Advice.Daily],
            _ => [$"{Advice.Counts("daily")} with {Missing("in-next")} if each covers the days since the row before", Advice.Daily],
        },
    };

    private InputException OtherEdge(string edge) => table.Error(
        $"By its name, {Quote(DateName)} holds the {edge} day of each count, so this setting would put the counts on the wrong days. " +
        $"Use {SpanAdvice.Either([.. Offers().Except([Advice.Daily])])}. If the name is wrong, change it.");

    private string Missing(string meaning) => table.Settings.AsTyped("missing", meaning);

    /// <summary>Fortnights are whole weeks apart too.</summary>
    private bool AreSomeAWeekApart() => regions.Select(parts => ReportDays.Reported(parts, withBlanks: true))
        .Any(days => days.Zip(days.Skip(1)).Any(pair => pair.Second - pair.First < 10));

    private Spacing SpacingOfReports()
    {
        var ofFile = ReportSpacing.Of([fileDays]);
        if (layout.IsPublished)
        {
            return ofFile == Spacing.Wide ? Spacing.Daily : ofFile;
        }

        // A file that lists only the days with cases has wide gaps in its quiet regions, and in no rhythm.
        var own = ReportSpacing.Of(regions.Select(parts => ReportDays.Reported(parts, withBlanks: false)));
        var isSparse = table.Settings.Missing is not null || ofFile == Spacing.Daily;
        return own switch
        {
            Spacing.Wide when isSparse => Spacing.Daily,
            Spacing.Daily or Spacing.Wide when ofFile is Spacing.Weekly or Spacing.Monthly => ofFile,
            _ => own,
        };
    }

    /// <summary>Many agencies went from daily to weekly reports within one file.</summary>
    private int? StartOfWeeklyRun() => layout.IsPublished || table.Settings.Missing is not null
        ? null
        : regions.Select(parts => ReportSpacing.StartOfWeeklyRun(ReportDays.Reported(parts, withBlanks: false))).Min();
}
