using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Sets each observation of a region beside the best grid point, the estimate and its bands.</summary>
internal sealed class SeriesFits
{
    private readonly RegionDraft draft;
    private readonly RegionPlan region;
    private readonly Series[] outputs;

    // By output and row.
    private readonly double[][] predicted;
    private readonly double[][] estimated;
    private readonly BandTracer? bands;
    private readonly Dictionary<int, CountBands> countBands = [];

    public SeriesFits(RegionDraft draft)
    {
        this.draft = draft;
        region = draft.Region;
        outputs = Curves.Drawn(draft.Plan, region);
        var tracer = new Tracer(draft.Pool, region.Free.Kernels, region.Inputs, outputs).Run(draft.GridPoint, draft.Point);
        predicted = [.. outputs.Select((_, output) => tracer.Curve(output, 0))];
        estimated = [.. outputs.Select((_, output) => tracer.Curve(output, 1))];
        bands = draft.Bands is { } source ? new BandTracer(draft.Pool, source, region.Inputs, outputs) : null;
        All = [.. draft.Errors.Select(Fit)];
    }

    public SeriesFit[] All { get; }

    /// <summary>The best grid point beside each count of a dated region's first series.</summary>
    public FittedCount[] OfBestPoint() => !region.IsDaily ? [] :
    [
        .. region.ObservationsOf(draft.Errors[0].Series).Zip(
            All[0].Values,
            (one, value) => new FittedCount(value.Date!.Value, one.Observed.Row, one.Observed.Span, value.Observed, value.Predicted)),
    ];

    /// <summary>
    /// Null unless an output is observed one row at a time and in its own unit, so that its curve lies among its observations.
    /// </summary>
    public CountBands? CountBandsOf(Series output)
    {
        bool IsPlain(int series) => draft.Plan.Series[series].Output == output
            && region.LossOf(series).Noise != NoiseKind.Trials
            && (!region.IsDaily
                || 2 * region.ObservationsOf(series).Count(one => one.Observed.Span == 1) > region.ObservationsOf(series).Length);
        return region.ObservedSeries.Where(IsPlain).Select(series => countBands[series]).FirstOrDefault();
    }

    private static double Sum(double[] curve, ObservedValue observed) => curve.Skip(observed.FirstRow).Take(observed.Span).Sum();

    private SeriesFit Fit(SeriesErrors errors)
    {
        var series = draft.Plan.Series[errors.Series];
        var output = Array.IndexOf(outputs, series.Output);
        var observations = Array.ConvertAll(region.ObservationsOf(errors.Series), one => one.Observed);
        var means = Array.ConvertAll(observations, observed => Sum(estimated[output], observed));
        var counts = countBands[errors.Series] = new(errors, means, neverNegative: observations.All(observed => observed.Value >= 0));
        var source = draft.Result.Region;
        var measurements = source.MeasurementsOf(errors.Series).ToArray();

        FittedValue Describe(ObservedValue observed, int index)
        {
            var measurement = measurements[observed.Source];
            var units = series.Loss.UnitsPerMean(observed);
            var hasTrials = series.Loss.Noise == NoiseKind.Trials;
            var curve = bands?.Of(output, observed) ?? new(means[index], means[index]);
            var count = counts.AtObservation(index, means[index], curve);
            var span = measurement.Time - measurement.Since ?? (source.IsNumbered ? 0 : 1);
            return new(measurement.Time, span, observed.Value, units * Sum(predicted[output], observed), units * means[index])
            {
                Date = source.IsNumbered ? null : source.Start.AddDays((int)measurement.Time + draft.Job.Fit.ShiftDays),
                Trials = hasTrials ? observed.Given : null,
                Residual = series.Loss.Residual(observed, means[index]) / Math.Sqrt(errors.Variances[index]),
                CurveBand = bands is null ? null : new(units * curve.Low, units * curve.High),
                CountBand = new(units * count.Low, units * (hasTrials ? Math.Min(count.High, 1) : count.High)),
            };
        }

        var loss = series.Loss.ScaleFor(observations).Report(errors.RawLoss);
        return new(series.Name, series.Output.Name, series.Loss.Kind, loss, [.. observations.Select(Describe)])
        {
            Residuals = errors.Summary,
        };
    }
}
