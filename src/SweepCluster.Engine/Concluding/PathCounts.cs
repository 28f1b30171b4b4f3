using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>
/// The bands of new counts of one channel, drawn around each path with its own noise. Where rows are even, counts of the usual span are
/// imagined between and after the observed ones, so that every row has a band.
/// </summary>
internal sealed class PathCounts
{
    private const int Imagined = -1;

    private readonly NewCounts sampler;
    private readonly double level;
    private readonly List<ObservedValue> counts = [];
    private readonly List<Band> bands = [];

    public PathCounts(RegionDraft draft, int channel, int rows)
    {
        var inputs = draft.Region.Inputs;
        var loss = draft.Region.Kernels.Comparisons[channel].Series.Loss;
        var observations = inputs.Channels[channel].Values;
        sampler = new(loss, draft.Job.Random!.Seed);
        level = draft.Job.Fit.Level;
        Span = observations.CountBy(observed => observed.Span).MaxBy(span => span.Value).Key;
        CoversRows = inputs.Timeline.RowLength is not null && loss.Noise != NoiseKind.Trials;
        foreach (var observed in observations.TakeWhile(observed => observed.FirstRow <= rows))
        {
            Imagine(observed, before: observed.FirstRow, end: observed.FirstRow - 1);
            counts.Add(observed);
        }

        Imagine(observations[^1], before: rows + 1, end: int.MaxValue);
        Channel = inputs.Channels[channel] with { Values = counts };
    }

    /// <summary>The observed and the imagined counts.</summary>
    public Channel Channel { get; }

    /// <summary>How many rows most counts cover.</summary>
    public int Span { get; }

    public bool CoversRows { get; }

    public int LastRow => counts.Count > 0 ? counts[^1].Row : 0;

    /// <summary>Each observation's band, in the unit of the mean, by its place among the region's measurements.</summary>
    public IEnumerable<KeyValuePair<int, Band>> AtObservations =>
        counts.Zip(bands, (count, band) => KeyValuePair.Create(count.Source, band)).Where(one => one.Key != Imagined);

    /// <summary>Whether the next count ends on a row.</summary>
    public bool EndsOn(int row) => bands.Count < counts.Count && counts[bands.Count].Row == row;

    /// <summary>Draws the next count around each path.</summary>
    public void Take(double[] means, double[] noises) => bands.Add(sampler.BandOf(counts[bands.Count], means, noises, level));

    /// <summary>For each row, the band of the count that covers it, as a mean over that count's rows.</summary>
    public Band[] AtRows(int rows) =>
    [
        .. counts.Zip(bands, (count, band) => Enumerable.Repeat(new Band(band.Low / count.Span, band.High / count.Span), count.Span))
            .SelectMany(ofRows => ofRows)
            .Take(rows + 1),
    ];

    /// <summary>Adds counts that begin before one row, and are cut short at another. Time 0 has one of its own.</summary>
    private void Imagine(ObservedValue like, int before, int end)
    {
        for (var first = counts.Count > 0 ? LastRow + 1 : 0; CoversRows && first < before; first = LastRow + 1)
        {
            counts.Add(like with { FirstRow = first, Row = first == 0 ? 0 : Math.Min(first + Span - 1, end), Source = Imagined });
        }
    }
}
