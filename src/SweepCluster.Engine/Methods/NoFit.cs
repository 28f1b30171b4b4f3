using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods;

/// <summary>Says why a region has no fit. A tally keeps no record of why its points failed, so some are simulated again.</summary>
internal static class NoFit
{
    public const string WithOthers = "It shares parameters with other regions, and they have no finite loss together.";

    private const int Trials = 32;

    public static string IsStiff(RegionPlan region) =>
        $"The model is stiff: its simulation needs more than {region.Inputs.StepLimit:N0} steps. Raise max_steps or the "
        + "tolerance in [integration], or slow its fastest rates. A formula of time that switches very often also takes many steps.";

    /// <param name="points">How many points of the grid keep every bound.</param>
    public static string OnGrid(Plan plan, RegionPlan region, long points) => points switch
    {
        0 => region.WhyGridIsEmpty(),
        1 => Explain(plan, region, "The loss is not finite."),
        _ => Explain(plan, region, $"None of the {points:N0} points has a finite loss."),
    };

    public static string FromStarts(Plan plan, RegionPlan region) => Explain(plan, region, "No start has a finite loss.");

    /// <summary>Explains by the obstacle at one point, for parameters whose ranges may have no ends.</summary>
    /// <param name="values">Of the region's free parameters.</param>
    public static string At(Plan plan, RegionPlan region, double[] values, string summary)
    {
        FreeParameter[] pinned = [.. region.Free.Parameters.Zip(values, (one, value) => one with { From = value, To = value })];
        var space = region.Free with { Parameters = pinned };
        var prediction = new Objective(region, space, new(Simd.Widest)).Predict([new(new double[values.Length], WithSlopes: false)])[0];
        return double.IsFinite(prediction.Loss) ? summary : Describe(region, summary, Diagnose(plan, region, values, prediction));
    }

    /// <summary>Of some points, the one that gets furthest through the data shows the obstacle that the others would meet too.</summary>
    private static string Explain(Plan plan, RegionPlan region, string summary)
    {
        Query[] queries = [.. Enumerable.Range(0, Trials).Select(trial => new Query(TrialPosition(region, trial), WithSlopes: false))];
        var predictions = new Objective(region, region.Free, new(Simd.Widest)).Predict(queries);
        if (predictions.Any(prediction => double.IsFinite(prediction.Loss)))
        {
            return plan.Groups[region.Index].Regions.Count > 1
                ? WithOthers
                : $"{summary} Some values do have one: give a start in [estimate], or narrow its ranges.";
        }

        var failures = queries.Zip(
            predictions, (query, prediction) => Diagnose(plan, region, region.Free.ValuesAt(query.Position), prediction));
        return Describe(region, summary, failures.MaxBy(failure => failure.Progress)!);
    }

    private static string Describe(RegionPlan region, string summary, Failure failure)
    {
        var (_, values, cause) = failure;
        var point = string.Join(", ", region.Free.Parameters.Zip(values, (parameter, value) => $"{parameter.Name} = {value:G4}").Take(8));
        return cause is null ? IsStiff(region) : $"{summary} {(values.Length == 0 ? "Here" : $"For example, with {point},")} {cause}";
    }

    /// <summary>The first is the grid's first point with every start. The others are drawn at random.</summary>
    private static double[] TrialPosition(RegionPlan region, int trial)
    {
        var random = new RandomStream(0).Branch(trial);
        var point = trial == 0 ? 0 : (long)(random.NextDouble() * region.Grid.Combinations);
        var position = region.Free.PositionOf(region.FreePointAt(point));
        return [.. position.Select((one, axis) => trial == 0 || axis < region.Grid.Axes.Count ? one : random.NextDouble())];
    }

    private static Failure Diagnose(Plan plan, RegionPlan region, double[] values, Prediction prediction)
    {
        if (region.Free.Kernels.BrokenAt(region.Inputs, values).FirstOrDefault() is ({ } constraint, var value))
        {
            return new(-2, values, $"{constraint.Describe(value)}.");
        }

        if (!prediction.IsSimulated)
        {
            return new(-1, values, double.IsNaN(prediction.Loss) ? "a rate overflows or is undefined, and the simulation stops." : null);
        }

        var (series, first) = region.ObservedSeries
            .SelectMany(series => region.ObservationsOf(series).Select(one => (series, one)))
            .MinBy(each => double.IsFinite(prediction.Terms[each.one.Place]) ? int.MaxValue : each.one.Observed.Row);
        var source = plan.Job.Regions[region.Index];
        var time = source.MeasurementsOf(series).ElementAt(first.Observed.Source).Time;
        var when = source.IsNumbered
            ? $"at time {time}"
            : $"on {source.Start.AddDays((int)time + plan.Job.Fit.ShiftDays):yyyy-MM-dd} (day {time})";
        var (mean, noise) = (prediction.Means[first.Place], prediction.Noises[first.Place]);
        var observed = $"{plan.Series[series].Name} {when} is {first.Observed.Value} in the data";
        return new(first.Observed.Row, values, $"{observed}, but {Objection(plan.Series[series].Loss, mean, noise)}");
    }

    private static string Objection(Loss loss, double mean, double noise) => (mean, loss.Noise) switch
    {
        (double.NaN, _) => "the model's value is undefined there, as 0 / 0 or the root of a negative number is.",
        (double.PositiveInfinity or double.NegativeInfinity, _) => "the model's value overflows there.",
        (_, NoiseKind.Chance) when noise is not (>= 0 and <= 1) => $"its chance is {noise:G4}, and must be from 0 to 1.",
        (_, NoiseKind.Chance) when noise > 0 =>
            $"the model gives {mean / noise:G4}, of which a chance of {noise:G4} cannot count that many. Use the Poisson or negative "
            + "binomial loss, unless the model has draws.",
        (_, NoiseKind.Sd) when noise == 0 && loss is RoundedNormalLoss => $"the model gives {mean:G4} with an sd of 0.",
        (_, NoiseKind.Sd or NoiseKind.Dispersion) when noise is not (> 0 and < double.PositiveInfinity) =>
            $"its {(loss.Noise == NoiseKind.Sd ? "sd" : "dispersion")} is {noise:G4}, and must be finite and above 0.",
        (0, _) => $"the model gives 0, and under {loss.Description} that is then impossible. Leave that row out, or let "
            + "the model start above 0.",
        _ => $"the model gives {mean:G4}, for which {loss.Description} has no finite value.",
    };

    /// <param name="Progress">The row of the first observation without a finite term, or below 0 if the simulation failed.</param>
    /// <param name="Cause">The end of a sentence, or null if the simulation ran out of steps.</param>
    private sealed record Failure(int Progress, double[] Values, string? Cause);
}
