using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Forecasting;

/// <summary>Runs a region's draws on to the horizon, and draws the counts that each would report.</summary>
internal sealed class ForecastPaths
{
    /// <summary>With so many counts, the 1 % quantile of a normal one is off by a fortieth of its standard deviation.</summary>
    private const int UsualPaths = 20_000;

    /// <summary>A forecast of many steps has fewer paths, to draw about so many counts in all.</summary>
    private const int MostCounts = 10_000_000;

    /// <summary>If a greater share of the paths fail, the rest are no longer the fit's forecast.</summary>
    private const double MostFailed = 0.5;

    private const string UsualFault =
        "The model overflows or stops, or the mean, sd, dispersion or chance of a count is undefined or out of range.";

    private readonly ForecastDraft draft;
    private readonly ForecastOptions options;
    private readonly ExpectedSeries[] series;
    private readonly string fault;

    // By series, step and path.
    private readonly double[][][] counts;

    public ForecastPaths(ForecastDraft draft)
    {
        this.draft = draft;
        options = draft.Plan.Job.Forecast!;
        series = [.. draft.Region.ObservedSeries.Select(Unknown)];
        var draws = draft.Draws! with { Kernels = draft.Rows.KernelsLike(draft.Draws.Kernels) };
        var ofRuns = draws.Predict([.. series.SelectMany(one => one.Past.Concat(one.Future))], draft.Rows.Inputs, draft.Pool);
        fault = draft.Fault ?? ofRuns ?? UsualFault;
        counts = Array.ConvertAll(series, one => InMeansUnit(one, draft.NewCounts(one)));
    }

    /// <summary>The counts take about as much as the means and the noises of the draws.</summary>
    /// <param name="steps">Of all a region's series together.</param>
    public static long MostBytes(int steps) => 2L * sizeof(double) * UsualPaths * steps;

    /// <summary>A path that fails at any step of any series is left out of them all, so that the others stay whole.</summary>
    public RegionForecastMessage Summarise()
    {
        var whole = WholePaths();
        var failed = 1 - (1 - draft.LostShare) * whole.Length / series[0].Paths;
        var words = $"{Percentage(failed)} of the paths fail before the end of the forecast";
        if (failed > MostFailed)
        {
            return new() { Skipped = $"{words}. {fault}" };
        }

        var forecast = new RegionForecastMessage { Warnings = { draft.Warnings } };
        forecast.Warnings.Add(
            series.SelectMany(one => draft.Plan.Future!.Warnings(draft.Region, one.Series, draft.Plan.Series[one.Series].Name)));
        if (failed > 0)
        {
            forecast.Warnings.Add($"{words}, and are left out of it. {fault}");
        }

        forecast.Series.Add(series.Zip(counts, (one, steps) => Summarise(one.Series, steps, whole)));
        return forecast;
    }

    /// <summary>A count out of some trials becomes a share, since nobody knows how many trials the next report will have.</summary>
    private static double[][] InMeansUnit(ExpectedSeries one, double[][] steps) =>
        [.. steps.Zip(one.Future, (paths, future) => Array.ConvertAll(paths, count => count / one.Loss.UnitsPerMean(future.Observed)))];

    private static string Percentage(double share) => share < 0.001 ? "Under 0.1 %" : $"{100 * share:0.#} %";

    private ExpectedSeries Unknown(int index)
    {
        var draws = draft.Draws!.Points.Count;
        var inOrder = draft.Rows.Inputs.Channels.Index()
            .Where(channel => channel.Item.Series == index)
            .SelectMany(channel => channel.Item.Values, (channel, observed) => (Channel: channel.Index, Observed: observed))
            .OrderBy(one => (one.Observed.Row, one.Observed.Source))
            .ToList();
        var past = inOrder.Where(one => !one.Observed.IsFuture).TakeLast(draft.History);
        var future = inOrder.Where(one => one.Observed.IsFuture);
        var paths = Math.Min(UsualPaths, MostCounts / options.Horizon / draft.Rows.Reports.Count);
        return new(
            index,
            draft.Region.LossOf(index),
            [.. past.Select(one => new ExpectedCount(one.Channel, one.Observed, draws))],
            [.. future.Select(one => new ExpectedCount(one.Channel, one.Observed, draws))])
        {
            IsTotal = options.RunningTotals.Contains(index),
            StepsAhead = Array.ConvertAll(draft.Rows.Reports[index], report => report.StepsAhead),
            PathsOfEachDraw = (paths + draws - 1) / draws,
            Stream = RandomStream.For(options.Seed, draft.Region.Name, Purpose.ForecastCounts).Branch(index),
        };
    }

    private int[] WholePaths()
    {
        var hasFailed = new bool[series[0].Paths];
        foreach (var step in counts.SelectMany(steps => steps))
        {
            for (var path = 0; path < step.Length; path++)
            {
                hasFailed[path] |= !double.IsFinite(step[path]);
            }
        }

        return [.. Enumerable.Range(0, hasFailed.Length).Where(path => !hasFailed[path])];
    }

    /// <summary>A quantile is one of the counts, so it is whole where they are. The kept paths are spread evenly over the draws.</summary>
    private SeriesForecastMessage Summarise(int index, double[][] steps, int[] whole)
    {
        int[] kept = [.. Enumerable.Range(0, options.Paths).Select(path => whole[(int)((path + 0.5) * whole.Length / options.Paths)])];
        var reports = draft.Rows.Reports[index];
        var forecast = new SeriesForecastMessage { Name = draft.Plan.Series[index].Name, HorizonZero = reports[0].DateBefore.Number };
        foreach (var (report, ofStep) in reports.Zip(steps))
        {
            var sorted = Vectors.Pick(ofStep, whole);
            Array.Sort(sorted);
            forecast.Steps.Add(new StepForecastMessage
            {
                Date = report.Date.Number,
                Quantiles = { options.Quantiles.Select(level => sorted[(int)(level * sorted.Length)]) },
                Paths = { Vectors.Pick(ofStep, kept) },
            });
        }

        return forecast;
    }
}
