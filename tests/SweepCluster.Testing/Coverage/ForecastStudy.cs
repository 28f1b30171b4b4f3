using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing.Coverage;

/// <summary>Where an origin lies beside the epidemic's peak.</summary>
public enum Stage
{
    Before = -1,
    At = 0,
    After = 1,
}

/// <summary>A share of outcomes, and its standard error over the epidemics.</summary>
public sealed record HeldShare(double Share, double Error);

/// <summary>Forecasts many synthetic epidemics of one kind from one stage, and counts how often the intervals hold the outcomes.</summary>
public sealed class ForecastStudy
{
    public const int Horizon = 4;

    /// <summary>The epidemics of one job share its kernels, and any shared parameter.</summary>
    private const int EpidemicsInJob = 20;

    private static readonly DateOnly Origin = new(2020, 9, 1);

    private readonly ForecastCase kind;
    private readonly Stage stage;
    private readonly Trial[] trials;

    public ForecastStudy(ForecastCase kind, Stage stage, IEnumerable<int> seeds)
    {
        this.kind = kind;
        this.stage = stage;
        trials = [.. seeds.Chunk(EpidemicsInJob).AsParallel().AsOrdered().SelectMany(Run)];
    }

    /// <summary>The share of forecasts that came with a warning.</summary>
    public double Warned => trials.Average(trial => trial.IsWarnedOf ? 1.0 : 0);

    /// <param name="level">0.5 or 0.95.</param>
    /// <param name="horizon">Null for the mean over all.</param>
    public HeldShare Held(double level, int? horizon = null)
    {
        var shares = Array.ConvertAll(trials, trial => trial.Steps.Where(step => step.Horizon == (horizon ?? step.Horizon))
            .Average(step => Holds(step, level, trial.Outcomes[step.Horizon - 1])));
        return new(shares.Mean(), shares.StandardDeviation() / Math.Sqrt(shares.Length));
    }

    /// <summary>An outcome on an end counts half, or whole numbers would make every interval hold too often.</summary>
    private static double Holds(ForecastStep step, double level, double outcome)
    {
        var (low, high) = level == 0.5 ? (step.Quantiles[1], step.Quantiles[2]) : (step.Quantiles[0], step.Quantiles[3]);
        return (Math.Sign(outcome - low) + Math.Sign(high - outcome)) / 2.0;
    }

    private IEnumerable<Trial> Run(int[] seeds)
    {
        var epidemics = Array.ConvertAll(seeds, Epidemic);
        var job = kind.Job with
        {
            Regions = Array.ConvertAll(epidemics, one => one.Region),
            Forecast = new() { Horizon = Horizon, Quantiles = [0.025, 0.25, 0.75, 0.975] },
            Report = new() { Figures = 0 },
        };

        // The forecasts are in the tally, which saves working out every fit's bands.
        var sweep = Sweep.Create(job);
        var tallies = ((Tally)Serial.Tally(sweep)).Regions;
        var result = ForecastCodec.Read(sweep.Job, tallies.Select(tally => tally.Part<ForecastTally>().Forecast));
        bool IsWarnedOf(Forecast forecast) => result.Warnings.Any(warning => warning.Region == forecast.Region);
        return result.Skipped.Count == 0
            ? result.Forecasts.Zip(epidemics, (forecast, one) => new Trial(forecast.Steps, one.Outcomes, IsWarnedOf(forecast)))
            : throw new InvalidOperationException($"{result.Skipped[0].Region}: {result.Skipped[0].Reason}");
    }

    private (Region Region, double[] Outcomes) Epidemic(int seed)
    {
        var (reports, peak) = kind.Simulate(seed);
        var known = peak + (int)stage * kind.DaysFromPeak / kind.Span;
        var region = new Region
        {
            Name = $"Epidemic {seed}",
            Start = Origin.AddDays(-known * kind.Span),
            Observations = [.. reports.Take(known).Select((count, i) => new Observation((i + 1) * kind.Span, count, kind.Span))],
        };
        return (region, reports[known..(known + Horizon)]);
    }

    private sealed record Trial(IReadOnlyList<ForecastStep> Steps, double[] Outcomes, bool IsWarnedOf);
}
