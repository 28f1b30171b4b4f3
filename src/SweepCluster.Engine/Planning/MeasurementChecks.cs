using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks a region's observed values against their series.</summary>
internal static class MeasurementChecks
{
    public static void Check(Region region, JobPlace place, IReadOnlyList<FittedSeries> series, ModelDefinition model)
    {
        Require.That(
            region.Measurements.Count == 0 || (region.Measurements.Count == series.Count && region.Observations.Count == 0),
            place,
            $"{region.Name} needs one list of measurements for each of the {series.Count} series, and no other observations.");
        var count = region.Observations.Count + region.Measurements.Sum(list => (long)list.Count);
        Require.That(count > 0, place, $"{region.Name} has no counts to fit.");
        Require.That(count <= Limits.Measurements, place, $"A region may have {Limits.Measurements:N0} measurements at most.");
        CheckOrder(region, place);
        foreach (var (index, one) in series.Index())
        {
            foreach (var measurement in region.MeasurementsOf(index))
            {
                if ((TimeFault(measurement, region, model) ?? ValueFault(measurement, one)) is { } fault)
                {
                    throw new JobException(place, $"The value of {one.Name} in {region.Name} {When(measurement, region)} {fault}.");
                }
            }
        }
    }

    private static string When(Measurement measurement, Region region) =>
        region.IsNumbered ? $"at time {measurement.Time}" : $"on day {measurement.Time}";

    private static void CheckOrder(Region region, JobPlace place)
    {
        var before = -1;
        foreach (var (day, count, span) in region.Observations)
        {
            var fault = day switch
            {
                > Limits.Days => $"is past the limit of {Limits.Days:N0} days",
                _ when span < 1 || (long)day - span < before => "is out of order, or spans days before day 0 or of another count",
                _ when !double.IsFinite(count) => "is not a finite number",
                _ => null,
            };
            if (fault is not null)
            {
                throw new JobException(place, $"The count of {region.Name} on day {day} {fault}.");
            }

            before = day;
        }
    }

    private static string? TimeFault(Measurement measurement, Region region, ModelDefinition model)
    {
        var time = measurement.Time;
        var since = measurement.Since ?? time - 1;
        if (!double.IsFinite(time) || time < 0)
        {
            return "lies before the model's time 0, or has no finite time";
        }

        if (measurement.Since is not null && !(since < time && double.IsFinite(since)))
        {
            return "counts from a time that is not before its own";
        }

        if (!region.IsNumbered && !(double.IsInteger(time) && double.IsInteger(since) && time <= Limits.Days))
        {
            return $"needs a whole number of days, {Limits.Days:N0} at most";
        }

        var unit = model.Unit.ToString().ToLowerInvariant();
        return model.Time == TimeKind.Discrete && !RowPlacer.EndsAStep(measurement, region, model)
            ? $"lies between two steps of the model, which takes whole {unit} from time 0. Use a continuous model"
            : null;
    }

    private static string? ValueFault(Measurement measurement, FittedSeries series)
    {
        var loss = series.Loss;
        if (!double.IsFinite(measurement.Value))
        {
            return "is not a finite number";
        }

        if (loss.Noise == NoiseKind.Trials && measurement.Trials is not (> 0 and < double.PositiveInfinity))
        {
            return "needs its number of trials, above 0, for the binomial loss";
        }

        if (loss.Noise == NoiseKind.Sd && series.Noise is null && measurement.Sd is not (> 0 and < double.PositiveInfinity))
        {
            return $"needs a standard deviation above 0 for {loss.Description}. Set sd to a number or a formula";
        }

        return loss.Objection(measurement.Value, measurement.Trials ?? 0);
    }
}
