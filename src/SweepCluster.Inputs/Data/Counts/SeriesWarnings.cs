using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Counts;

/// <summary>What a user should know about a stretch of counts before trusting a fit to it.</summary>
internal static class SeriesWarnings
{
    /// <summary>Numbered values may be of any sign and at any spacing, so nothing about them is odd.</summary>
    public static IEnumerable<string> For(Series series) =>
        series.Numbered is null ? For(series, series.Counts, series.First, series.Last) : [];

    public static IEnumerable<string> For(Series series, IReadOnlyList<Count> counts, DateOnly from, DateOnly to)
    {
        var missing = Missing(counts, from, to).ToList();
        if (missing.Count > 0)
        {
            yield return $"No count on {Plural(missing.Count, "day")}, left out and not taken as zero: "
                + $"{List(missing.Select(Wording.Iso), 3)}.";
        }

        var spans = counts.Where(count => count.Span > series.UsualSpan).ToList();
        if (spans.Count > 0)
        {
            var listed = List(spans.Select(count => $"{Amount(count.Value)} for {count.From.Iso()} to {count.Date.Iso()}"), 2);
            yield return $"{Plural(spans.Count, "count covers", "counts cover")} several days, and a fit compares each with " +
                $"the model's sum over those days: {listed}.";
        }

        var negative = counts.Where(count => count.Value < 0).ToList();
        if (negative.Count > 0)
        {
            var listed = List(negative.Select(count => $"{Amount(count.Value)} on {count.Date.Iso()}"), 3);
            yield return $"{Plural(negative.Count, "negative count")}, kept as reported: {listed}.";
        }
    }

    private static IEnumerable<DateOnly> Missing(IReadOnlyList<Count> counts, DateOnly from, DateOnly to)
    {
        foreach (var count in counts.Append(new(to.AddDays(1), 0)))
        {
            for (; from < count.From; from = from.AddDays(1))
            {
                yield return from;
            }

            from = count.Date.AddDays(1);
        }
    }
}
