using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Which of a series' counts are fitted, and to which model days.</summary>
/// <param name="Start">The date of day 0. Null means the first day with a case.</param>
/// <param name="End">The last report date that is used.</param>
/// <param name="AsTotals">The model's output is a running total, and is compared with the running total of the counts.</param>
internal sealed record FitWindow(DateOnly? Start, DateOnly? End, int ShiftDays, bool AsTotals)
{
    /// <summary>The first report date that is used, for a series that begins after day 0 of its region.</summary>
    public DateOnly? NotBefore { get; init; }

    /// <summary>The first date, up to <see cref="End"/>, with a count above zero.</summary>
    public DateOnly? FirstCase(IEnumerable<Count> counts) =>
        counts.Where(count => count.Value > 0 && !(count.Date > End)).Min(count => (DateOnly?)count.Date);

    /// <summary>Whether any count lies in the window, whose <see cref="Start"/> must be set.</summary>
    public bool HasAnyOf(IEnumerable<Count> counts) =>
        counts.Any(count => (AsTotals ? count.Date : count.From) >= Opening(Start!.Value) && !(count.Date > End));

    public void RequireSuits(Series series)
    {
        if (AsTotals && series.Kind == CountKind.Current)
        {
            throw new CannotFitException("Current counts have no running total. Remove compare = \"cumulative\".");
        }
    }

    public Region ToRegion(string name, Series series)
    {
        if (series.Numbered is not null)
        {
            throw new CannotFitException("Its times are numbers, where dates are needed.");
        }

        RequireSuits(series);
        var all = series.Counts.TakeWhile(count => End is null || count.Date <= End).ToList();
        var counts = AsTotals ? Totals(all) : all;
        var start = Start ?? FirstCase(counts)
            ?? throw new CannotFitException($"It has no count above zero{(End is { } until ? $" up to {until.Iso()}" : "")}.");
        var from = start.AddDays(ShiftDays);
        var opening = Opening(start);
        var used = counts.FindAll(count => count.From >= opening);
        if (used.Count == 0 && counts.Find(count => count.Date >= opening) is { Span: > 1 } only)
        {
            var earlier = only.From.AddDays(-1 - ShiftDays);
            throw new CannotFitException($"Its only count from day 0 on begins before that day. To fit it, set start = {earlier.Iso()}.");
        }

        if (used.Count == 0)
        {
            var window = End is { } end ? $"from {from.Iso()} to {end.Iso()}" : $"from {from.Iso()} on";
            throw new CannotFitException($"It has no count {window}. Its dates run from {series.First.Iso()} to {series.Last.Iso()}.");
        }

        if (used[^1].Date.DayNumber - from.DayNumber >= Limits.Days)
        {
            throw new CannotFitException($"Its counts cover more than the limit of {Limits.Days:N0} days. Set 'start' or 'end'.");
        }

        var atStart = counts.FindIndex(count => count.From <= start && start <= count.Date);
        Count? first = atStart < 0 ? null : counts[atStart];
        var last = End < series.Last ? End.Value : series.Last;

        // A count that straddles the start is not used, but its days are not missing either.
        var straddling = counts.FindIndex(count => count.From < opening && count.Date >= opening);
        var firstExpected = straddling < 0 ? opening : counts[straddling].Date.AddDays(1);
        return new()
        {
            Name = name,
            Start = start,
            FirstCount = first?.Value / first?.Span,
            Observations = [.. used.Select(count => new Observation(count.Date.DayNumber - from.DayNumber, count.Value, count.Span))],
            Warnings = [.. SeriesWarnings.For(series, used, firstExpected, last), .. EdgeWarnings(series, first, used)],
        };
    }

    /// <summary>The running totals of the counts, as far as the first missing day.</summary>
    public static List<Count> KnownTotals(IEnumerable<Count> counts)
    {
        var total = 0.0;
        var totals = new List<Count>();
        foreach (var count in counts.TakeWhile(count => totals.Count == 0 || count.From <= totals[^1].Date.AddDays(1)))
        {
            total += count.Value;
            totals.Add(new(count.Date, total));
        }

        return totals;
    }

    private static List<Count> Totals(List<Count> counts)
    {
        var totals = KnownTotals(counts);
        return totals.Count == counts.Count ? totals : throw new CannotFitException(
            $"It has no count on {totals[^1].Date.AddDays(1).Iso()}, so its running total is unknown from then on. Set an earlier " +
            "'end', or say what a missing day means with missing = \"zero\" or missing = \"in-next\".");
    }

    private DateOnly Opening(DateOnly start) => NotBefore > start.AddDays(ShiftDays) ? NotBefore.Value : start.AddDays(ShiftDays);

    private IEnumerable<string> EdgeWarnings(Series series, Count? first, List<Count> used)
    {
        if (first is { } spread && spread.Span > series.UsualSpan)
        {
            yield return $"Day 0 lies in a count of {Amount(spread.Value)} for {spread.Span} days, so first_count is their mean.";
        }

        if (!AsTotals && series.Kind == CountKind.Cumulative && series.Counts[0] is { Value: > 0 } opening
            && (opening == first || opening == used[0]) && opening.Date == series.First)
        {
            yield return $"The file opens with a total of {Amount(opening.Value)} on {opening.Date.Iso()}. It counts as that " +
                "day's, although it may include earlier days.";
        }
    }
}
