using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Decides whether counts are running totals or new ones, and of how many days. It asks where that would be a guess.</summary>
/// <param name="regions">The parts of each region that is read.</param>
/// <param name="fileDays">The days that any row of the file has, in order.</param>
internal sealed partial class CountKindRule(Table table, Layout layout, IReadOnlyList<List<RawCounts>> regions, int[] fileDays)
{
    private readonly List<SeriesShape> shapes =
        [.. regions.SelectMany(parts => parts).Distinct().Select(part => new SeriesShape(part.Known.Select(report => report.Value)))];

    private int Rises => shapes.Sum(shape => shape.Rises);

    private int Falls => shapes.Sum(shape => shape.Falls);

    private int Levels => shapes.Sum(shape => shape.Levels);

    /// <summary>A file holds one kind of count, so its series vote, each by how much it shows.</summary>
    private bool LookCumulative => (Rises + Levels > 0 && 10 * Falls <= Rises) || MostShapes(shape => shape.LooksCumulative);

    private string Subject => layout.Dates is [] ? "The counts" : $"The counts under {table.Quoted(Columns)}";

    private IEnumerable<int> Columns => layout.Series.Select(each => each.Columns[0]);

    private string DateName => layout.Dates is [var column] ? table.Names[column] : "";

    /// <summary>What a count is of, if it is of its row's own day, week or month.</summary>
    public static CountKind OfOwnPeriod(Layout layout) => layout.Scheme.Period switch
    {
        _ when layout.IsNumbered => CountKind.New,
        Period.Week => CountKind.WeekEnding,
        Period.Month => CountKind.Monthly,
        _ => CountKind.Daily,
    };

    /// <param name="log">Gets what was assumed, and any doubt about it.</param>
    public CountKind Decide(ReadingLog log)
    {
        if (table.Settings.Counts is { } given)
        {
            return Reconcile(given);
        }

        if (layout.Kind == CountKind.Cumulative)
        {
            CheckNamedTotals(log);
            return CountKind.Cumulative;
        }

        if (layout.Kind is null && LookCumulative)
        {
            throw Ask($"{HowTheyClimb()}, and the header does not say whether they are running totals");
        }

        var kind = OfOwnPeriod(layout) == CountKind.Daily ? BySpacing() : OfOwnPeriod(layout);
        if (kind == CountKind.Daily && layout is { Kind: null, Dates: [_, ..] }
            && Columns.Any(column => CountName.Of(table.Names[column]).IsDoubtful))
        {
            throw Ask("are named as if they were not each day's new ones");
        }

        NoteDoubts(log);
        return kind;
    }

    [GeneratedRegex("week.*end|end.*week", RegexOptions.IgnoreCase)]
    private static partial Regex WeekEnd();

    [GeneratedRegex("week.*(start|begin|commenc)|(start|begin).*week", RegexOptions.IgnoreCase)]
    private static partial Regex WeekStart();

    private bool MostShapes(Func<SeriesShape, bool> test) =>
        2L * shapes.Where(test).Sum(shape => shape.Steps) > shapes.Sum(shape => shape.Steps);

    private string HowTheyClimb() => Falls == 0 ? "never fall" : "hardly ever fall, but for corrections or days with 0";

    /// <summary>A numbered week or month says itself which days it covers, whichever end of it the user has in mind.</summary>
    private CountKind Reconcile(CountKind given) => (given, layout.Scheme.Period) switch
    {
        (CountKind.WeekStarting, _) when layout.IsNumbered =>
            throw table.Error($"A numbered time is the end of its count's span. Use {AsTyped("new")} or {AsTyped("week-ending")}."),
        (CountKind.Monthly, Period.Week) => throw table.Error($"The dates are weeks, so use {AsTyped("week-ending")}."),
        (CountKind.WeekEnding or CountKind.WeekStarting, Period.Month) =>
            throw table.Error($"The dates are months, so use {AsTyped("monthly")}."),
        (CountKind.LineList, _) or (CountKind.Daily or CountKind.WeekStarting, not Period.Day) => OfOwnPeriod(layout),
        _ => given,
    };

    private Spacing SpacingOfReports()
    {
        if (layout.IsPublished)
        {
            return ReportSpacing.Of([fileDays]) is var whole && whole != Spacing.Wide ? whole : Spacing.Daily;
        }

        // A file that lists only the days with cases has wide gaps in its quiet regions, and in no rhythm.
        var own = ReportSpacing.Of(regions.Select(parts => ReportDays.Reported(parts, withBlanks: false)));
        var isSparse = table.Settings.Missing is not null || ReportSpacing.Of([fileDays]) == Spacing.Daily;
        return own switch
        {
            Spacing.Wide when isSparse => Spacing.Daily,
            Spacing.Daily or Spacing.Wide when ReportSpacing.Of([fileDays]) is Spacing.Weekly or Spacing.Monthly =>
                ReportSpacing.Of([fileDays]),
            _ => own,
        };
    }

    private CountKind BySpacing()
    {
        var spacing = SpacingOfReports();
        var hasNoDailyRows = ReportSpacing.Of([fileDays]) != Spacing.Daily || fileDays.Length == 1;
        var saysMonth = Columns.Select(column => table.Names[column]).Append(DateName).Any(name => DateScheme.Named(name) == Period.Month);
        return spacing switch
        {
            Spacing.Monthly when saysMonth => CountKind.Monthly,
            not Spacing.Monthly when hasNoDailyRows && WeekEnd().IsMatch(DateName) => CountKind.WeekEnding,
            not Spacing.Monthly when hasNoDailyRows && WeekStart().IsMatch(DateName) => CountKind.WeekStarting,
            Spacing.Daily when StartOfWeeklyRun() is { } day => throw table.Error(
                $"The reports are daily, but from {DateOnly.FromDayNumber(day).Iso()} they are a week apart. " +
                "If each then covers the days " +
                $"since the one before, add {Missing("in-next")}. If each is one day's, add {Missing("unknown")} or {Missing("zero")}."),
            Spacing.Daily => CountKind.Daily,
            _ => throw table.Error(
                $"The dates are {Apart(spacing)}. Say which days each count covers with {NewCounts(spacing)}, or {AsTyped("daily")} if " +
                "each is one day's."),
        };

        string Missing(string meaning) => table.Settings.AsTyped("missing", meaning);

        static string Apart(Spacing spacing) => spacing switch
        {
            Spacing.Weekly => "whole weeks apart, or nearly",
            Spacing.Monthly => "about a month apart",
            _ => "mostly several days apart",
        };
    }

    /// <summary>Many agencies went from daily to weekly reports within one file.</summary>
    private int? StartOfWeeklyRun() => layout.IsPublished || table.Settings.Missing is not null
        ? null
        : regions.Select(parts => ReportSpacing.StartOfWeeklyRun(ReportDays.Reported(parts, withBlanks: false))).Min();

    private string NewCounts(Spacing spacing) => spacing switch
    {
        Spacing.Weekly => $"{AsTyped("week-ending")} or {AsTyped("week-starting")} if each is a week's",
        Spacing.Monthly => $"{AsTyped("monthly")} if each is its month's",
        Spacing.Wide => $"{AsTyped("new")} if each is of what is new since the row before",
        _ => $"{AsTyped("daily")} if each is one day's",
    };

    private void CheckNamedTotals(ReadingLog log)
    {
        if (layout.Publisher is not null)
        {
            return;
        }

        var isDoubtful = Falls > 0 && !LookCumulative;
        if (isDoubtful && Falls >= 3 && 3 * Falls > Rises + Levels)
        {
            throw Ask("are named like running totals but often fall");
        }

        var basis = isDoubtful ? "although they fall" : "and their shape agrees";
        (isDoubtful ? log.Warnings : log.Notes).Add(
            $"{Subject} are running totals by their name, {basis}. If they are new ones, say so, as with {AsTyped("daily")}.");
    }

    private void NoteDoubts(ReadingLog log)
    {
        var ifTotals = $"If they are running totals, add {AsTyped("cumulative")}.";
        if (layout.Publisher == Layout.Own && Falls == 0 && Rises > 0)
        {
            log.Warnings.Add($"The counts never fall, but the {Layout.Own} layout is always daily. {ifTotals}");
        }
        else if (layout.Publisher == Layout.Own && Falls > 0 && LookCumulative)
        {
            log.Warnings.Add($"The counts {HowTheyClimb()}, but the {Layout.Own} layout is always daily. {ifTotals}");
        }
        else if (layout.Kind is not null && !layout.IsPublished && LookCumulative && Rises + Levels >= 5)
        {
            log.Warnings.Add($"{Subject} are named as new ones, but {HowTheyClimb()}. {ifTotals}");
        }
        else if (layout.Kind is null)
        {
            var isUnclear = MostShapes(shape => shape.IsUnclear);
            var doubt = isUnclear ? "their shape leaves it open" : "they rise and fall as new counts do";
            (isUnclear ? log.Warnings : log.Notes).Add($"The header does not say that the counts are new ones, and {doubt}. {ifTotals}");
        }
    }

    private InputException Ask(string finding)
    {
        var ifNew = OfOwnPeriod(layout) switch
        {
            CountKind.New => NewCounts(Spacing.Wide),
            CountKind.WeekEnding => $"{AsTyped("week-ending")} if each is its week's",
            CountKind.Monthly => NewCounts(Spacing.Monthly),
            _ => NewCounts(SpacingOfReports()),
        };
        return table.Error(
            $"{Subject} {finding}. Add {AsTyped("cumulative")} if they are running totals, {ifNew}, or {AsTyped("current")} if they " +
            $"are how many there are {(layout.IsNumbered ? "at the time" : "on the day")}.");
    }

    private string AsTyped(string kind) => table.Settings.AsTyped("counts", kind);
}
