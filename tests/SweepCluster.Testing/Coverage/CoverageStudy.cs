using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing.Coverage;

/// <summary>How often one parameter's calibrated interval held the truth.</summary>
/// <param name="Width">The median width, over that of the middle 95 % of the estimates.</param>
public sealed record ParameterCoverage(string Name, double Held, double Width);

/// <summary>Fits many synthetic epidemics of one kind, and counts how often the intervals and bands hold the truth.</summary>
public sealed class CoverageStudy
{
    private const int EpidemicsInJob = 25;

    private readonly CoverageCase study;
    private readonly Dictionary<string, double[]> truth;
    private readonly RegionResult[] fits;

    public CoverageStudy(CoverageCase study, int epidemics)
    {
        this.study = study;
        var job = study.Job;
        var trueValues = study.Truth.Take(3).Select(one => new Setting(one.Parameter, [one.Value]));
        var run = new Job
        {
            Model = job.Model,
            Grid = [.. job.Grid.Where(setting => setting.Values.Count == 1), .. trueValues],
            Simulation = new(study.Days, [new("true", [])]),
        };
        var trajectory = Sweep.Create(run).Run().Simulation!.Runs[0].Trajectory!;
        truth = trajectory.ToDictionary(column => column.Name, column => column.Values.ToArray());

        // Regions that share nothing are fitted in one job, so that they share its kernels.
        var seeds = Enumerable.Range(0, epidemics).Chunk(study.Regions == 1 ? EpidemicsInJob : 1);
        fits = [.. seeds.AsParallel().AsOrdered().SelectMany(Fit)];
    }

    public IEnumerable<ParameterCoverage> Parameters => study.Truth.Select(one =>
    {
        var intervals =
            Array.ConvertAll(fits, fit => fit.Estimate!.Intervals[0].Intervals.Single(interval => interval.Parameter == one.Parameter));
        var estimates = Array.ConvertAll(fits, fit => fit.Estimate!.Parameters.Single(value => value.Parameter == one.Parameter).Value);
        return new ParameterCoverage(
            one.Parameter,
            Share(intervals.Select(interval => interval.Low <= one.Value && one.Value <= interval.High)),
            intervals.Select(interval => interval.High - interval.Low).Median() / (estimates.Quantile(0.975) - estimates.Quantile(0.025)));
    });

    /// <summary>The share of observations at which the curve's band holds the true curve.</summary>
    public double CurveBand =>
        Share(fits.SelectMany(fit => fit.Series[0].Values.Zip(Measure(Output, null), (value, mean) => Holds(value.CurveBand, mean.Value))));

    /// <summary>The share of new observations, drawn afresh, that lie in their band.</summary>
    public double CountBand => Share(fits.SelectMany(
        (fit, seed) =>
            fit.Series[0].Values.Zip(Measure(Output, new(1_000_000 + seed)), (value, fresh) => Holds(value.CountBand, fresh.Value))));

    /// <summary>The share of days on which the band of an output that is not observed, the share infected, holds the truth.</summary>
    public double OtherBand => Share(fits.Select(fit => fit.Curves.Single(curve => curve.Output == "infected")).SelectMany(curve =>
        Enumerable.Range(1, curve.Values.Count - 1).Select(day => Holds(new(curve.Low![day], curve.High![day]), truth["infected"][day]))));

    /// <summary>The share of fits that are said not to describe their data, though the model is right.</summary>
    public double FalseAlarms => Share(fits.Select(fit => fit.Warnings.Any(warning => warning.Kind == WarningKind.Misfit)));

    private string Output => study.Job.Fit.Output ?? "cases";

    private static bool Holds(Band? band, double value) => band!.Value.Low <= value && value <= band.Value.High;

    private static double Share(IEnumerable<bool> outcomes) => outcomes.Average(outcome => outcome ? 1.0 : 0);

    private IEnumerable<RegionResult> Fit(int[] seeds)
    {
        Region[] regions =
        [
            .. seeds.SelectMany(seed => Enumerable.Range(0, study.Regions).Select(town => Epidemic(seed * study.Regions + town))),
        ];
        var result = Sweep.Create(study.Job with { Regions = regions, Report = new() { Figures = 0 } }).Run();
        return result.Skipped.Count == 0
            ? result.Regions.Where((_, index) => index % study.Regions == 0)
            : throw new InvalidOperationException(result.Skipped[0].Reason);
    }

    private Region Epidemic(int seed)
    {
        var random = Noises.Seeded(seed);
        var region = new Region { Name = $"Epidemic {seed}", Start = new(2020, 3, 1), Observations = [] };
        Observation AsCount(Measurement one) => new((int)one.Time, one.Value, study.Span);
        return study.Job.Series.Count > 0
            ? region with { Measurements = [.. study.Job.Series.Select(series => Measure(series.Output, random))] }
            : region with { Observations = [.. Measure(Output, random).Select(AsCount)] };
    }

    /// <param name="random">Null gives the true means.</param>
    private Measurement[] Measure(string output, Random? random)
    {
        var isTotal = output == "total";
        var means = truth[isTotal ? "cases" : output][1..];
        var counts = random is null ? means : study.Noise(means, random);
        var days = Enumerable.Range(1, study.Days).Where(day => day % (study.Span * study.Every) == 0);
        return [.. days.Select(day => new Measurement(day, counts[(isTotal ? 0 : day - study.Span)..day].Sum()))];
    }
}
