using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Decides whether counts are daily, cumulative or weekly, and asks where that would be a guess.</summary>
internal sealed class CountKindRule
{
    private readonly Table table;
    private readonly Layout layout;
    private readonly (long Rises, long Falls, long Levels) steps;

    public CountKindRule(Table table, Layout layout, IEnumerable<RawCounts> all)
    {
        this.table = table;
        this.layout = layout;
        foreach (var (before, after) in all.SelectMany(reports => reports.Known.Zip(reports.Known.Skip(1))))
        {
            steps.Rises += after.Value > before.Value ? 1 : 0;
            steps.Falls += after.Value < before.Value ? 1 : 0;
            steps.Levels += after.Value == before.Value && after.Value != 0 ? 1 : 0;
        }
    }

    /// <summary>Set if our own layout, which is daily by definition, holds what look like totals.</summary>
    public string? Warning => layout.Publisher == Layout.Own && table.Settings.Counts is null && steps is { Falls: 0, Rises: > 0 }
        ? $"The counts never fall, but the {Layout.Own} layout is always daily. If they are running totals, add {AsTyped("cumulative")}."
        : null;

    /// <summary>Running totals fall only when they are corrected.</summary>
    private bool LookCumulative => steps.Rises + steps.Levels > 0 && 10 * steps.Falls <= steps.Rises;

    private string Subject => layout.Dates is [] ? "The counts" : $"The counts under {table.Quoted(Columns)}";

    private IEnumerable<int> Columns => layout.Series.Select(each => each.Columns[0]);

    public CountKind Decide(DateColumn dates)
    {
        if (layout.IsNumbered && table.Settings.Counts == CountKind.WeekStarting)
        {
            throw table.Error($"A numbered time is the end of its count's span. Use {AsTyped("new")} or {AsTyped("week-ending")}.");
        }

        if (table.Settings.Counts is { } given)
        {
            return given;
        }

        if (layout.Kind == CountKind.Cumulative)
        {
            return layout.Publisher is null && steps.Falls >= 3 && 3 * steps.Falls > steps.Rises + steps.Levels
                ? throw Ask("are named like running totals but often fall")
                : CountKind.Cumulative;
        }

        if (layout.Kind is null && LookCumulative)
        {
            throw Ask($"{(steps.Falls == 0 ? "never" : "hardly ever")} fall, and the header does not say whether they are running totals");
        }

        if (layout.IsNumbered)
        {
            return CountKind.New;
        }

        var days = dates.Days;
        if (layout.Publisher != Layout.Own && (dates.AreWeeks || (days.Length > 2 && days.All(day => (day - days[0]) % 7 == 0))))
        {
            return Weekly(dates);
        }

        return layout is { Kind: null, Dates: [_, ..] } && Columns.Any(column => CountName.Of(table.Names[column]).IsDoubtful)
            ? throw Ask("are named as if they were not each day's new ones")
            : CountKind.Daily;
    }

    private CountKind Weekly(DateColumn dates) => (layout.Dates is [var column] ? table.Keys[column] : "") switch
    {
        _ when dates.AreWeeks => CountKind.WeekEnding,
        "weekending" or "weekend" or "weekendingdate" => CountKind.WeekEnding,
        "weekstarting" or "weekstart" or "weekbeginning" or "weekcommencing" => CountKind.WeekStarting,
        _ => throw table.Error(
            $"The dates are whole weeks apart. Say which days each count covers with {AsTyped("week-ending")}, " +
            $"{AsTyped("week-starting")} or {AsTyped("daily")}."),
    };

    private InputException Ask(string finding) => table.Error(
        $"{Subject} {finding}. Add {AsTyped("cumulative")} if they are running totals, {AsTyped("daily")} if each is one day's, or " +
        $"{AsTyped("current")} if they are how many there are on the day.");

    private string AsTyped(string kind) => table.Settings.AsTyped("counts", kind);
}
