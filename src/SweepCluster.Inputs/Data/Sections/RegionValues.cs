using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Puts the series of a region on one clock, whose day 0 is the earliest on which any of them starts.</summary>
/// <param name="dayLength">The length of a day in the model's unit.</param>
internal sealed class RegionValues(IReadOnlyList<SeriesSource> sources, double dayLength)
{
    /// <exception cref="CannotFitException">The region has no value to fit, or a series does not suit its window.</exception>
    public Region Of(JoinedRegion region)
    {
        var windows = sources.Select(source => WindowOf(source, region.Named)).ToList();
        if (sources is [{ IsDatedCounts: true }])
        {
            return windows[0].ToRegion(region.Name, region.Series[0]!);
        }

        var dayZero = sources[0].IsNumbered ? null : DayZero(region, windows);
        var measured = new MeasuredSeries?[sources.Count];
        for (var index = 0; index < sources.Count; index++)
        {
            if (region.Series[index] is { } series)
            {
                measured[index] = sources.Count == 1
                    ? MeasuredSeries.Of(series, windows[index], dayLength)
                    : OneOfSeveral(sources[index], series, windows[index], dayZero);
            }
        }

        var first = Array.Find(measured, one => one is not null)
            ?? throw new CannotFitException("None of its series has a value between its start and its end.");
        return new()
        {
            Name = region.Name,
            Start = first.Start ?? default,
            IsNumbered = first.Start is null,
            FirstCount = measured[0]?.FirstCount,
            Observations = [],
            Measurements = Array.ConvertAll(measured, one => one?.Values ?? []),
            Warnings = [.. Warnings(measured), .. Absences(region, measured)],
        };
    }

    private static FitWindow WindowOf(SeriesSource source, NamedRegion? named) =>
        source.Window with { Start = named?.Start ?? source.Window.Start, End = named?.End ?? source.Window.End };

    private static DateOnly? DayZero(JoinedRegion region, List<FitWindow> windows) =>
        windows.Select((window, index) => region.Series[index] is { } series ? window.Start ?? window.FirstCase(series.Counts) : null)
            .Min();

    /// <summary>Null if none of its values lies in its window, since the region's other series can still be fitted.</summary>
    private MeasuredSeries? OneOfSeveral(SeriesSource source, Series series, FitWindow window, DateOnly? dayZero)
    {
        if (series.Numbered is null)
        {
            var start = dayZero ?? throw new CannotFitException("It has no count above zero.");
            var opening = window.Start?.AddDays(window.ShiftDays) ?? series.First;
            window = window with { Start = start, NotBefore = opening > series.First ? opening : series.First };
        }

        try
        {
            var isEmpty = series.Numbered?.Count == 0 || (series.Numbered is null && !window.HasAnyOf(series.Counts));
            return isEmpty ? null : MeasuredSeries.Of(series, window, dayLength);
        }
        catch (CannotFitException unfit)
        {
            throw new CannotFitException($"The series {source.Name}: {unfit.Message}");
        }
    }

    /// <summary>What holds for every series is said once.</summary>
    private IEnumerable<string> Warnings(MeasuredSeries?[] measured) => measured
        .SelectMany((one, index) => (one?.Warnings ?? []).Select(warning =>
            Array.TrueForAll(measured, other => other?.Warnings.Contains(warning) != false)
                ? warning
                : $"The series {sources[index].Name}: {warning}"))
        .Distinct();

    /// <summary>A table that knows the region may well lack one quantity for it. One that does not may spell its name otherwise.</summary>
    private IEnumerable<string> Absences(JoinedRegion region, MeasuredSeries?[] measured)
    {
        var knowing = sources.Where((_, index) => region.Series[index] is not null).Select(source => source.Table.Path).ToHashSet();
        var absent = sources
            .Where((source, index) => measured[index] is null && (region.Series[index] is not null || !knowing.Contains(source.Table.Path)))
            .Select(source => source.Name)
            .ToList();
        return absent.Count == 0 ? [] : [$"It has no value of {List(absent)}, so only its other series are fitted."];
    }
}
