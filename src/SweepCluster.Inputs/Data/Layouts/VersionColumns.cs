using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Knows the columns that say which version of the data a row is from.</summary>
internal static partial class VersionColumns
{
    /// <summary>Whether a column's name can hardly mean anything else.</summary>
    public static bool IsPlainly(Table table, int column) => PlainName().IsMatch(table.Keys[column]);

    /// <summary>Whether it may, as "updated" does.</summary>
    public static bool MayBe(Table table, int column) => LooseName().IsMatch(table.Keys[column]);

    /// <summary>Whether a column with these values can be the <c>as_of_column</c>, as one that numbers its versions cannot.</summary>
    public static bool SayWhen(Table table, Layout layout, IEnumerable<string> values) => table.Settings.AsOfColumn is null
        && values.All(value => layout.IsNumbered
            ? NumberText.Parse(value).IsNumber
            : DateText.Parse(value).IsDate || layout.Scheme.Parse(value, table.Epoch).IsDate);

    /// <summary>From the earliest: by date, in an order that all the values fit, or else by number or word.</summary>
    public static List<string> InOrder(IReadOnlyCollection<string> values)
    {
        var dayFirst = values.All(value => DateText.Parse(value).DayFirst > 0);
        return
        [
            .. values.OrderBy(value => DateText.Parse(value).In(dayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst))
                .ThenBy(value => NumberText.Parse(value).WithPoint)
                .ThenBy(ClockText.Seconds)
                .ThenBy(value => value, StringComparer.Ordinal),
        ];
    }

    [GeneratedRegex("^(data)?(asof|issued?|version|vintage|revision|release|snapshot|datenstand)(date|day|week|time|timestamp)?$")]
    private static partial Regex PlainName();

    [GeneratedRegex("asof|issue|version|vintage|revis|release|snapshot|updated|publi[sc]|datenstand")]
    private static partial Regex LooseName();
}
