using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One region cannot be fitted. That ends the run if the spec names the region, and otherwise only skips it.</summary>
internal sealed class UnfitException(string reason) : Exception(reason);

/// <summary>Which of a series' counts are fitted, and to which model days.</summary>
/// <param name="Start">The date of day 0. Null means the first day with a case.</param>
/// <param name="End">The last report date that is used.</param>
/// <param name="AsTotals">The model's output is a running total, and is compared with the running total of the counts.</param>
internal sealed record FitWindow(DateOnly? Start, DateOnly? End, int ShiftDays, bool AsTotals)
{
    public Region ToRegion(string name, Series series)
    {
        var all = series.Counts.TakeWhile(count => End is null || count.Date <= End).ToList();
        var counts = AsTotals ? Totals(series, all) : all;
        var start = Start ?? FirstCase(counts);
        var from = start.AddDays(ShiftDays);
        var used = counts.FindAll(count => count.From >= from);
        if (used.Count == 0)
        {
            var window = End is { } end ? $"from {from.Iso()} to {end.Iso()}" : $"from {from.Iso()} on";
            throw new UnfitException($"It has no count {window}. Its dates run from {series.First.Iso()} to {series.Last.Iso()}.");
        }

        if (used[^1].Date.DayNumber - from.DayNumber >= Limits.Days)
        {
            throw new UnfitException($"Its counts cover more than the limit of {Limits.Days:N0} days. Set 'start' or 'end'.");
        }

        var first = counts.Cast<Count?>().FirstOrDefault(count => count!.Value.From <= start && start <= count.Value.Date);
        var last = End < series.Last ? End.Value : series.Last;
        var uncut = counts.Where(count => count.From < from && count.Date >= from).Select(count => count.Date.AddDays(1));
        return new()
        {
            Name = name,
            Start = start,
            FirstCount = first?.Value / first?.Span,
            Observations = [.. used.Select(count => new Observation(count.Date.DayNumber - from.DayNumber, count.Value, count.Span))],
            Warnings = [.. SeriesWarnings.For(used, uncut.FirstOrDefault(from), last), .. EdgeWarnings(series, first, used)],
        };
    }

    private static List<Count> Totals(Series series, List<Count> counts)
    {
        if (series.Kind == CountKind.Current)
        {
            throw new UnfitException("Current counts have no running total. Remove compare = \"cumulative\".");
        }

        var (total, totals) = (0.0, new List<Count>());
        foreach (var count in counts)
        {
            if (totals.Count > 0 && totals[^1].Date.AddDays(1) is var missing && missing < count.From)
            {
                throw new UnfitException(
                    $"It has no count on {missing.Iso()}, so its running total is unknown from then on. Set an earlier 'end', " +
                    "or say what a missing day means with missing = \"zero\" or missing = \"in-next\".");
            }

            totals.Add(new(count.Date, total += count.Value));
        }

        return totals;
    }

    private DateOnly FirstCase(List<Count> counts) => counts.FindIndex(count => count.Value > 0) is >= 0 and var index
        ? counts[index].Date
        : throw new UnfitException($"It has no count above zero{(End is { } end ? $" up to {end.Iso()}" : "")}.");

    private IEnumerable<string> EdgeWarnings(Series series, Count? first, List<Count> used)
    {
        if (first is { Span: > 1 } spread)
        {
            yield return $"Day 0 lies in a count of {Figure(spread.Value)} for {spread.Span} days, so first_count is their mean.";
        }

        if (!AsTotals && series.Kind == CountKind.Cumulative && series.Counts[0] is { Value: > 0 } opening
            && (opening == first || opening == used[0]) && opening.Date == series.First)
        {
            yield return $"The file opens with a total of {Figure(opening.Value)} on {opening.Date.Iso()}. It counts as that " +
                "day's, although it may include earlier days.";
        }
    }
}
