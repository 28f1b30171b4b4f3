using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Counts;

/// <summary>Decides whether counts are daily, cumulative or weekly, and asks where that would be a guess.</summary>
internal sealed class KindOfCounts
{
    private readonly Table _table;
    private readonly Layout _layout;
    private readonly (long Rises, long Falls, long Levels) _steps;

    public KindOfCounts(Table table, Layout layout, IEnumerable<Reports> all)
    {
        (_table, _layout) = (table, layout);
        foreach (var (before, after) in all.SelectMany(reports => reports.Known.Zip(reports.Known.Skip(1))))
        {
            _steps.Rises += after.Value > before.Value ? 1 : 0;
            _steps.Falls += after.Value < before.Value ? 1 : 0;
            _steps.Levels += after.Value == before.Value && after.Value != 0 ? 1 : 0;
        }
    }

    /// <summary>Set if our own layout, which is daily by definition, holds what look like totals.</summary>
    public string? Warning => _layout.Publisher == Layout.Own && _table.Settings.Counts is null && _steps is { Falls: 0, Rises: > 0 }
        ? $"The counts never fall, but the {Layout.Own} layout is always daily. If they are running totals, add {Say("cumulative")}."
        : null;

    /// <summary>Running totals fall only when they are corrected.</summary>
    private bool LookCumulative => _steps.Rises + _steps.Levels > 0 && 10 * _steps.Falls <= _steps.Rises;

    private string Subject => _layout.Dates is [] ? "The counts" : $"The counts under {_table.Quoted(Columns)}";

    private IEnumerable<int> Columns => _layout.Strands.Select(strand => strand.Columns[0]);

    public CountKind Decide(DateColumn dates)
    {
        if (_table.Settings.Counts is { } given)
        {
            return given;
        }

        if (_layout.Kind == CountKind.Cumulative)
        {
            return _layout.Publisher is null && _steps.Falls >= 3 && 3 * _steps.Falls > _steps.Rises + _steps.Levels
                ? throw Ask("are named like running totals but often fall")
                : CountKind.Cumulative;
        }

        if (_layout.Kind is null && LookCumulative)
        {
            throw Ask($"{(_steps.Falls == 0 ? "never" : "hardly ever")} fall, and the header does not say whether they are running totals");
        }

        var days = dates.Days;
        if (_layout.Publisher != Layout.Own && (dates.AreWeeks || (days.Length > 2 && days.All(day => (day - days[0]) % 7 == 0))))
        {
            return Weekly(dates);
        }

        return _layout is { Kind: null, Dates: [_, ..] } && Columns.Any(column => CountName.Of(_table.Names[column]).IsDoubtful)
            ? throw Ask("are named as if they were not each day's new ones")
            : CountKind.Daily;
    }

    private CountKind Weekly(DateColumn dates) => (_layout.Dates is [var column] ? _table.Keys[column] : "") switch
    {
        _ when dates.AreWeeks => CountKind.WeekEnding,
        "weekending" or "weekend" or "weekendingdate" => CountKind.WeekEnding,
        "weekstarting" or "weekstart" or "weekbeginning" or "weekcommencing" => CountKind.WeekStarting,
        _ => throw _table.Error(
            $"The dates are whole weeks apart. Say which days each count covers with {Say("week-ending")}, " +
            $"{Say("week-starting")} or {Say("daily")}."),
    };

    private InputException Ask(string finding) => _table.Error(
        $"{Subject} {finding}. Add {Say("cumulative")} if they are running totals, {Say("daily")} if each is one day's, or " +
        $"{Say("current")} if they are how many there are on the day.");

    private string Say(string kind) => _table.Settings.Say("counts", kind);
}
