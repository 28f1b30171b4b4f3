using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Sets each observation of a region beside the best grid point, and the line and bands of its draws.</summary>
internal sealed class SeriesFits
{
    private readonly RegionDraft draft;
    private readonly RegionPlan region;

    // Null where a grid point has no one curve of its own.
    private readonly Tracer? ofGridPoint;
    private readonly Dictionary<int, CountBands> countBands = [];

    public SeriesFits(RegionDraft draft)
    {
        this.draft = draft;
        region = draft.Region;
        ofGridPoint = draft.Job.IsBayesian || draft.Job.IsRandom
            ? null
            : new Tracer(draft.Pool, region.Free.Kernels, region.Inputs, draft.Outputs).Run(draft.GridPoint);
        Traced = new(draft, draft.Draws, region.Inputs);
        All = [.. draft.Errors.Select(Fit)];
    }

    public SeriesFit[] All { get; }

    /// <summary>The draws on the rows of the fit.</summary>
    public TracedDraws Traced { get; }

    /// <summary>The best grid point beside each count of a dated region's first series.</summary>
    public FittedCount[] OfBestPoint() => !region.IsDaily ? [] :
    [
        .. region.ObservationsOf(draft.Errors[0].Series).Zip(
            All[0].Values,
            (one, value) => new FittedCount(value.Date!.Value, one.Observed.Row, one.Observed.Span, value.Observed, value.Predicted)),
    ];

    /// <summary>Null unless an output is observed in its own unit, and mostly over one span of rows.</summary>
    public CountBands? CountBandsOf(Series output) => region.ObservedSeries
        .Where(series => draft.Plan.Series[series].Expected == output)
        .Select(countBands.GetValueOrDefault)
        .FirstOrDefault(bands => bands is not null);

    private SeriesFit Fit(SeriesErrors errors)
    {
        var series = draft.Plan.Series[errors.Series];
        var output = Array.IndexOf(draft.Outputs, series.Expected);
        var observations = Array.ConvertAll(region.ObservationsOf(errors.Series), one => one.Observed);
        var predicted = ofGridPoint?.Curve(output, 0);
        var curves = Array.ConvertAll(observations, observed => Traced.Of(output, observed));
        var hasTrials = series.Loss.Noise == NoiseKind.Trials;
        var usual = observations.CountBy(observed => region.IsDaily ? observed.Span : 1).MaxBy(span => span.Value);
        var means = Array.ConvertAll(curves, curve => curve.Centre);
        var counts = new CountBands(errors, means, neverNegative: observations.All(observed => observed.Value >= 0))
        {
            Span = usual.Key,
            NoiseVaries = series is { Loss: NormalLoss or RoundedNormalLoss, Noise: not null, IsNoiseFixed: false },
        };
        if (!hasTrials && 2 * usual.Value > observations.Length)
        {
            countBands[errors.Series] = counts;
        }

        var ofPaths = Traced.Paths?.CountsOf(errors.Series).SelectMany(channel => channel.AtObservations).ToDictionary();
        var source = draft.Result.Region;
        var measurements = source.MeasurementsOf(errors.Series).ToArray();

        FittedValue Describe(ObservedValue observed, int index)
        {
            var measurement = measurements[observed.Source];
            var units = series.Loss.UnitsPerMean(observed);
            var curve = curves[index].Band;
            var count = ofPaths?[observed.Source] ?? counts.AtObservation(index, curves[index]);
            var atGridPoint = predicted?.Skip(observed.FirstRow).Take(observed.Span).Sum() ?? means[index];
            var span = measurement.Time - measurement.Since ?? (source.IsNumbered ? 0 : 1);
            return new(measurement.Time, span, observed.Value, units * atGridPoint, units * means[index])
            {
                Date = source.IsNumbered ? null : source.Start.AddDays((int)measurement.Time + draft.Job.Fit.ShiftDays),
                Trials = hasTrials ? observed.Given : null,
                Residual = series.Loss.Residual(observed, means[index]) / Math.Sqrt(errors.Variances[index]),
                IsJudged = errors.Judged?.Contains(index) ?? true,
                CurveBand = draft.Draws.HasBands ? new(units * curve.Low, units * curve.High) : null,
                CountBand = new(units * count.Low, units * (hasTrials ? Math.Min(count.High, 1) : count.High)),
            };
        }

        var loss = series.Loss.ScaleFor(observations).Report(errors.RawLoss);
        return new(series.Name, series.Expected.Name, series.Loss.Kind, loss, [.. observations.Select(Describe)])
        {
            Residuals = errors.Summary,
        };
    }
}
