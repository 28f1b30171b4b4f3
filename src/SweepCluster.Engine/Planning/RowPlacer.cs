using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>The rows of a region's simulation, with its observations on them.</summary>
/// <param name="Rows">The last row.</param>
/// <param name="Times">The time of each row, where they are uneven.</param>
internal sealed record PlacedRows(Timeline Timeline, int Rows, IReadOnlyList<double> Times, IReadOnlyList<Channel> Channels)
{
    /// <summary>One for each channel.</summary>
    /// <param name="series">The job's.</param>
    public Comparison[] Comparisons(IReadOnlyList<FittedSeries> series) =>
        [.. Channels.Select((channel, i) => new Comparison(series[channel.Series], i, channel.CoverageOf(Rows)))];
}

/// <summary>Chooses rows on which every observation, and every span that one counts, begins and ends.</summary>
internal sealed class RowPlacer(Region region, IReadOnlyList<FittedSeries> series, ModelDefinition model)
{
    /// <summary>Times that differ by less than this share of the last are the same.</summary>
    private const double Rounding = 1e-11;

    /// <summary>Even rows are used while they are at most this many times as many as uneven ones would be.</summary>
    private const int MostEvenRowsPerTime = 2;

    private readonly bool isDiscrete = model.Time == TimeKind.Discrete;

    /// <summary>Whether a region's rows are the days since its start.</summary>
    public static bool IsDaily(Region region, ModelDefinition model) =>
        !region.IsNumbered && (model.Time == TimeKind.Continuous || model.Unit == TimeUnit.Days);

    /// <summary>
    /// Whether a discrete model has a step that ends at a measurement. Calendar months end within days of a twelfth of a year.
    /// </summary>
    public static bool EndsAStep(Measurement measurement, Region region, ModelDefinition model)
    {
        var steps = region.IsNumbered ? measurement.Time : measurement.Time * model.DayLength;
        var slack = !region.IsNumbered && model.Unit is TimeUnit.Months or TimeUnit.Years ? 3.5 * model.DayLength : 1e-9;
        return Math.Abs(steps - Math.Round(steps)) <= slack;
    }

    /// <exception cref="JobException">At <paramref name="place"/>, if nothing is left to fit or the rows are too many.</exception>
    public PlacedRows Place(JobPlace place)
    {
        List<Span>[] spans = [.. series.Select(SpansOf)];
        if (spans.All(list => list.Count == 0))
        {
            const string Lack = "has only negative counts, which have no likelihood.";
            throw new JobException(place, $"{region.Name} {Lack}") { LackingData = [new(region.Name, $"It {Lack}")] };
        }

        var last = spans.SelectMany(list => list).Max(span => span.Time);

        double? length = 1;
        List<double> times = [];
        if (IsDaily(region, model))
        {
            length = model.DayLength;
        }
        else if (!isDiscrete)
        {
            times = Marks(spans, last, place);
            length = EvenLength(times);
            times = length is null ? WithShortSteps(times, place) : [];
        }

        RequireFew(last / (length ?? double.PositiveInfinity), place);
        int RowOf(double time) => length is { } even ? (int)Math.Round(time / even) : Nearest(times, time);
        Channel[] channels = [.. spans.SelectMany((list, index) => Channels(index, list, RowOf))];
        Require.That(
            channels.Length <= Limits.Series,
            place,
            $"The series of {region.Name}, each counted once for every repeat of a time, may be {Limits.Series:N0} at most.");
        return new(Timeline.For(model, length), RowOf(last), times, channels);
    }

    private static int Nearest(List<double> times, double time)
    {
        var at = times.BinarySearch(time);
        if (at >= 0)
        {
            return at;
        }

        return ~at == times.Count || (~at > 0 && time - times[~at - 1] < times[~at] - time) ? ~at - 1 : ~at;
    }

    private static double? EvenLength(List<double> marks)
    {
        if (marks.Count == 1)
        {
            return 1;
        }

        var rows = Math.Round(marks[^1] / marks.Zip(marks.Skip(1), (before, after) => after - before).Min());
        var length = marks[^1] / rows;
        var fits = marks.All(mark => Math.Abs(mark - length * Math.Round(mark / length)) <= Rounding * marks[^1]);
        return fits && rows <= MostEvenRowsPerTime * marks.Count ? length : null;
    }

    private void RequireFew(double rows, JobPlace place) => Require.That(
        rows <= Limits.Steps,
        place,
        $"A simulation may take {Limits.Steps:N0} steps at most, and {region.Name} would take more. Shorten it, or lengthen the step.");

    private List<Span> SpansOf(FittedSeries one, int index)
    {
        var unit = region.IsNumbered ? 1 : model.DayLength;
        var oneRow = isDiscrete ? 1 : model.DayLength;
        var addsUp = !region.IsNumbered || isDiscrete || one.Output.IsFlow;
        var spans = new List<Span>();
        foreach (var (source, measurement) in region.MeasurementsOf(index).Index())
        {
            if (!(measurement.Value < 0 && one.Loss.LeavesOutNegatives))
            {
                var time = measurement.Time * unit;
                double? since = addsUp ? measurement.Since * unit ?? time - oneRow : null;
                var given = one.Loss.Noise == NoiseKind.Trials ? measurement.Trials : measurement.Sd;
                spans.Add(new(since, time, measurement.Value, given ?? 0, source));
            }
        }

        return spans;
    }

    /// <summary>
    /// The times on which rows must lie, in rising order from 0. An input changes from day to day, so it needs every day.
    /// </summary>
    private List<double> Marks(List<Span>[] spans, double last, JobPlace place)
    {
        var days = model.Inputs.Count == 0 ? 0 : Math.Floor(last / model.DayLength);
        RequireFew(days, place);
        var wanted = spans.SelectMany(list => list).SelectMany(span => new[] { span.Since ?? 0, span.Time })
            .Concat(Enumerable.Range(1, (int)days).Select(day => day * model.DayLength));
        List<double> marks = [0];
        foreach (var time in wanted.Order())
        {
            if (time - marks[^1] > Rounding * last)
            {
                marks.Add(time);
            }
        }

        return marks;
    }

    private List<double> WithShortSteps(List<double> marks, JobPlace place)
    {
        if (model.IsAdaptive)
        {
            return marks;
        }

        var longest = Timeline.StepsPerUnevenRow(model) * model.LongestStep;
        RequireFew(marks[^1] / longest, place);
        List<double> times = [0];
        foreach (var (from, to) in marks.Zip(marks.Skip(1)))
        {
            var parts = Timeline.PartsOf(to - from, longest, model);
            times.AddRange(Enumerable.Range(1, parts - 1).Select(part => from + (to - from) * part / parts));
            times.Add(to);
        }

        return times;
    }

    /// <summary>Puts each observation in the first channel whose last one has ended before it begins.</summary>
    private IEnumerable<Channel> Channels(int index, List<Span> spans, Func<double, int> rowOf)
    {
        var channels = new List<List<ObservedValue>>();
        foreach (var span in spans.OrderBy(span => span.Time))
        {
            var row = rowOf(span.Time);
            var first = span.Since is { } since ? Math.Min(row, since < 0 ? 0 : rowOf(since) + 1) : row;
            var weight = region.IsNumbered ? 1 : 1.0 / (row - first + 1);
            var channel = channels.Find(values => values[^1].Row < first);
            if (channel is null)
            {
                channel = [];
                channels.Add(channel);
            }

            channel.Add(new(first, row, span.Value, weight, span.Given, span.Source));
            if (channels.Count > Limits.Series)
            {
                break;
            }
        }

        return channels.Select(values => new Channel(index, values.ToArray()));
    }

    /// <summary>A measurement in the model's unit of time.</summary>
    /// <param name="Since">Null for a level that is read at one moment.</param>
    private sealed record Span(double? Since, double Time, double Value, double Given, int Source);
}
