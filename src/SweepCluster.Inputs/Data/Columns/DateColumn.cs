using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Reads dates that share an order of day and month. All are noted first, since 01/02/2020 alone does not show it.</summary>
internal sealed class DateColumn(Table table, DateScheme scheme)
{
    private const int MostRemembered = 100_000;

    private static readonly string[] Words = ["dmy", "mdy", "ymd"];
    private static readonly string[] Phrases = ["day/month/year", "month/day/year", "year/month/day"];

    private readonly Dictionary<string, DateText> parsed = [];
    private readonly HashSet<DateText> noticed = [];
    private readonly List<Dated> all = [];
    private DateOrder order;

    /// <summary>Which order was taken and why, once it is settled.</summary>
    public string Note { get; private set; } = "";

    /// <summary>
    /// A warning if the dates look like midnights east of Greenwich that were saved in UTC, where they lie in the day before.
    /// </summary>
    public string? Warning => all is [var (_, cell), _, ..] && all.TrueForAll(each => DateText.IsLateHourInUtc(each.Cell.Text))
        ? $"The dates are times in UTC that are late in the day, such as {cell}. If they stand for midnights in a zone further east, " +
            "each is read a day early. Save them as dates, or with their zone."
        : null;

    /// <summary>The days that the column has, in order.</summary>
    public int[] Days => DaysIn(order);

    public DateText Parse(ReadOnlySpan<char> text)
    {
        var known = parsed.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!known.TryGetValue(text, out var date) && (date = scheme.Parse(text, table.Epoch)).IsDate && parsed.Count < MostRemembered)
        {
            known[text] = date;
        }

        return date;
    }

    public void Notice(DateText date, ReadOnlySpan<char> text, int line, int column)
    {
        if (noticed.Add(date))
        {
            all.Add(new(date, new(text.ToString(), line, column)));
        }
    }

    public int Day(DateText date) => date.In(order);

    /// <param name="areConsecutive">The layout has a date for every day, which settles what the spelling leaves open.</param>
    public void Settle(bool areConsecutive = false)
    {
        if (scheme.Period != Period.Day)
        {
            Note = scheme.Note;
            return;
        }

        var loose = all.FindAll(each => !each.Date.IsFixed);
        if (loose.Count == 0)
        {
            Note = all is [var (date, cell), ..] && cell.Text is not ""
                ? $"the spelling shows the order, so {cell} is {DateOnly.FromDayNumber(date.DayFirst).Iso()}"
                : "the year, month and day each have a column";
            return;
        }

        order = table.Settings.DateOrder ?? Deduce(loose, areConsecutive);
        if (Against(order) is { } misfit)
        {
            throw misfit.Error(
                table, $"{misfit} is not a date in the order {Phrases[(int)order]}. Correct it, or change {AsTyped(order)}.");
        }

        var example = loose.Find(each => each.Date.DayFirst == 0 || each.Date.MonthFirst == 0) ?? loose[0];
        Note = $"the order is {Phrases[(int)order]}, so {example.Cell} is {DateOnly.FromDayNumber(Day(example.Date)).Iso()}";
        RefuseHalfConverted(loose);
    }

    private DateOrder Deduce(List<Dated> loose, bool areConsecutive)
    {
        var orders = new List<DateOrder> { DateOrder.DayFirst, DateOrder.MonthFirst }.FindAll(order => Against(order) is null);

        // Every date of 15/03/20 to 31/03/20 can also be read with the year first, but then they lie years apart.
        var isClosest = Against(DateOrder.YearFirst) is null && orders.TrueForAll(order => Span(DateOrder.YearFirst) < Span(order));
        if (isClosest && (orders.Count > 0 || loose.Count > 1))
        {
            return DateOrder.YearFirst;
        }

        if (orders is [])
        {
            var day = Against(DateOrder.MonthFirst)!;
            var month = Against(DateOrder.DayFirst)!;
            throw month.Error(table, day == month
                ? $"{month} could only be year/month/day. If it is, add {AsTyped(DateOrder.YearFirst)}."
                : $"{month} has the month first, but {day} {table.At(day.Line)} has the day first. Write all dates in one order.");
        }

        if (orders is [_] || loose.Find(each => each.Date.DayFirst != each.Date.MonthFirst) is not var (date, cell))
        {
            return orders[0];
        }

        return areConsecutive && orders.FindAll(order => Span(order) < all.Count) is [var daily] ? daily : throw cell.Error(
            table,
            $"{cell} could be {DateOnly.FromDayNumber(date.DayFirst).Iso()} or {DateOnly.FromDayNumber(date.MonthFirst).Iso()}, " +
            $"and no other date shows whether the day or the month comes first. "
            + $"Add {AsTyped(DateOrder.DayFirst)} or {AsTyped(DateOrder.MonthFirst)}.");
    }

    /// <summary>A spreadsheet set to the other order converts the days up to the 12th, wrongly, and leaves the rest as text.</summary>
    private void RefuseHalfConverted(List<Dated> loose)
    {
        var converted = all.FindAll(each => each.Date.IsFixed);
        if (converted.Count == 0 || loose.Exists(each => DayOfMonth(each) <= 12) || converted.Exists(each => DayOfMonth(each) > 12))
        {
            return;
        }

        var swapped = converted.Select(each => DateOnly.FromDayNumber(Day(each.Date)))
            .Select(date => new DateOnly(date.Year, date.Day, date.Month).DayNumber)
            .Concat(loose.Select(each => Day(each.Date)))
            .ToList();
        if (swapped.Max() - swapped.Min() < Span(order))
        {
            throw converted[0].Cell.Error(
                table,
                $"Dates such as {converted[0].Cell} are mixed with ones such as {loose[0].Cell}, as when a spreadsheet has swapped day " +
                "and month wherever it could. Use the file as it was published, or import its dates as text.");
        }

        int DayOfMonth(Dated dated) => DateOnly.FromDayNumber(Day(dated.Date)).Day;
    }

    private Cell? Against(DateOrder order) => all.Find(each => each.Date.In(order) == 0)?.Cell;

    private int Span(DateOrder order) => DaysIn(order) is [var first, .., var last] ? last - first : 0;

    private int[] DaysIn(DateOrder order) => [.. all.Select(each => each.Date.In(order)).Distinct().Order()];

    private string AsTyped(DateOrder order) => table.Settings.AsTyped("date_order", Words[(int)order]);

    private sealed record Dated(DateText Date, Cell Cell);
}
