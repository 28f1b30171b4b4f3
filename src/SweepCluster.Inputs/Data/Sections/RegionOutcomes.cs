using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A region's counts as its forecasts are scored against them: as they are fitted, but whatever the window.</summary>
internal static class RegionOutcomes
{
    /// <summary>The usual span is the commonest among so many counts before, since a series may turn from daily to weekly.</summary>
    private const int Recent = 9;

    /// <param name="dayLength">The length of a day in the model's unit.</param>
    public static IEnumerable<Outcomes> Of(JoinedRegion region, IReadOnlyList<SeriesSource> sources, double dayLength)
    {
        foreach (var (index, series) in region.Series.Index())
        {
            var window = sources[index].Window;
            List<Outcome> values = series switch
            {
                null => [],
                { Numbered: null } => [.. Dated(series, window)],
                _ => [.. Numbered(series, window, dayLength)],
            };

            // With no trials there is no share.
            values.RemoveAll(outcome => !double.IsFinite(outcome.Value));
            if (values.Count > 0)
            {
                yield return new(region.Name, index, values);
            }
        }
    }

    /// <summary>The commonest, and of several the shortest.</summary>
    public static double UsualSpan(IEnumerable<double> spans) => spans.CountBy(span => span).MinBy(span => (-span.Value, span.Key)).Key;

    private static IEnumerable<Outcome> Dated(Series series, FitWindow window)
    {
        var besides = series.Beside?.ToDictionary() ?? [];
        var counts = window.AsTotals
            ? FitWindow.KnownTotals(series.Counts)
            : OfUsualSpan(series.Counts, count => IsMonth(count) ? 30 : count.Span);
        return counts.Select(one => new Outcome(Moment.On(one.Date), one.Value / (besides.GetValueOrDefault(one.Date).Trials ?? 1)));
    }

    private static IEnumerable<Outcome> Numbered(Series series, FitWindow window, double dayLength) =>
        OfUsualSpan(MeasuredSeries.KnownValues(series, window, dayLength), one => Math.Round(one.Time - one.Since ?? 0, 9))
            .Select(one => new Outcome(Moment.At(one.Time), one.Value / (one.Trials ?? 1)));

    private static bool IsMonth(Count count) => count.From.AddMonths(1) == count.Date.AddDays(1);

    /// <summary>A count that takes in a gap is of more than the one step that was forecast, so it is no outcome.</summary>
    private static IEnumerable<T> OfUsualSpan<T>(IReadOnlyList<T> values, Func<T, double> spanOf)
    {
        var spans = values.Select(spanOf).ToList();
        bool IsUsual(int index)
        {
            var start = Math.Max(0, index - Recent);
            var recent = spans.GetRange(start, Math.Min(Recent, spans.Count - start));
            return spans[index] == UsualSpan(recent);
        }

        return values.Where((_, index) => IsUsual(index));
    }
}
