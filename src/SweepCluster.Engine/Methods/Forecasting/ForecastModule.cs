using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Forecasting;

internal sealed class ForecastModule : IModule
{
    public const string PhaseName = "forecast";

    public IEnumerable<PhaseKind> PhaseKinds => [new(PhaseName, [ForecastTallyMessage.ForecastFieldNumber], OfFit)];

    public bool IsAskedFor(Job job) => job.Forecast is not null;

    public void Check(Job job, Model model)
    {
        var options = job.Forecast!;
        Require.That(job.Simulation is null, At(null), "A simulation has no data, so it cannot have a forecast.");
        Require.Between(options.Horizon, 1, Limits.Horizon, At("horizon"));
        Require.Between(options.Paths, 0, Limits.ForecastPaths, At("paths"));
        Require.Between(options.Quantiles.Count, 1, Limits.Quantiles, At("quantiles"));
        double[] levels = [0, .. options.Quantiles, 1];
        Require.That(
            levels.Zip(levels.Skip(1)).All(pair => pair.First < pair.Second),
            At("quantiles"),
            "quantiles must lie between 0 and 1, each above the one before, as in [0.05, 0.5, 0.95].");
        CheckOrigin(job);
    }

    public IMethod Open(Plan plan) => Open(plan, []);

    public IMethod Open(Plan plan, IReadOnlyList<IMethod> earlier)
    {
        CheckSize(plan);
        foreach (var total in plan.Job.Forecast!.RunningTotals)
        {
            Require.That(total >= 0 && total < plan.Series.Count, At(null), $"There is no series {total} to be a running total.");
            Require.That(
                plan.Series[total].Loss.Noise != NoiseKind.Trials,
                At(null),
                $"{plan.Series[total].Name} is a running total out of a total of trials, which cannot be forecast. Fit its new counts.");
        }

        Require.That(earlier.OfType<IForecaster>().Any(), At(null), "None of this job's methods can forecast.");
        return new ForecastMethod(plan, earlier);
    }

    public Job WithoutSettings(Job job) => job with { Forecast = null };

    public void Write(Job job, JobMessage message) => message.Forecast = job.Forecast is not { } options ? null : new()
    {
        Horizon = options.Horizon,
        Origin = options.Origin is { } origin ? RegionCodec.Write(origin) : null,
        Quantiles = { options.Quantiles },
        Paths = options.Paths,
        Seed = options.Seed,
        RunningTotals = { options.RunningTotals },
    };

    public Job Read(JobMessage message, Job job) => message.Forecast is not { } stored ? job : job with
    {
        Forecast = new()
        {
            Horizon = stored.Horizon,
            Origin = stored.Origin is null ? null : RegionCodec.Read(stored.Origin),
            Quantiles = stored.Quantiles,
            Paths = stored.Paths,
            Seed = stored.Seed,
            RunningTotals = stored.RunningTotals,
        },
    };

    private static JobPlace At(string? key) => new(JobPart.Forecast, Key: key);

    /// <summary>A forecast depends on all that any fit does. The level says how far profiles go, which may move an estimate.</summary>
    private static Job OfFit(Job job, Job blank)
    {
        var hasProfiles = job.Optimiser.Intervals && !job.IsBayesian && (!job.IsRandom || job.Estimate.Count > 0);
        return blank with
        {
            Forecast = job.Forecast,
            Grid = PhaseKind.AxesOf(job),
            Fit = new() { Level = hasProfiles ? job.Fit.Level : 0 },
            Optimiser = job.Optimiser,
            Posterior = job.Posterior is { } posterior ? posterior with { Level = 0 } : null,
            Random = job.Random,
        };
    }

    private static void CheckOrigin(Job job)
    {
        var areDates = !job.Regions[0].IsNumbered;
        Require.That(
            job.Regions.All(region => region.IsNumbered != areDates),
            At(null),
            "A forecast has one origin for all regions, so they must all have dates, or all have numbered times.");
        if (job.Forecast!.Origin is not { } origin)
        {
            return;
        }

        Require.That(
            origin.IsDate == areDates,
            At("origins"),
            areDates ? "The data have dates, so an origin must be a date." : "The times are numbers, so an origin must be a number.");
        Require.That(
            areDates ? double.IsInteger(origin.Number) && origin.Number <= DateOnly.MaxValue.DayNumber : double.IsFinite(origin.Number),
            At("origins"),
            "An origin must be a day of the calendar, or a finite time.");
        Require.That(
            !(FutureReports.LastObservation(job).Number > origin.Number),
            At("origins"),
            "The data go on after the origin. A forecast may be fitted only to what was known by then.");
    }

    private static void CheckSize(Plan plan)
    {
        var options = plan.Job.Forecast!;
        var series = plan.Regions.Select(region => region.ObservedSeries.Count()).ToList();
        Require.That(
            series.Max() * options.Horizon <= Limits.ForecastSteps,
            At("horizon"),
            $"The horizon times a region's {series.Max():N0} series may come to {Limits.ForecastSteps:N0} at most.");
        Require.That(
            (long)series.Sum() * options.Horizon * (options.Quantiles.Count + options.Paths) <= Limits.ForecastValues,
            At(options.Paths > 0 ? "paths" : "horizon"),
            $"The quantiles and paths of all regions, series and steps may have {Limits.ForecastValues:N0} values at most.");
    }
}
