using SweepCluster.Engine.Losses;

namespace SweepCluster.Reports.Content;

/// <summary>Finds the parts of a result by name.</summary>
internal static class Lookups
{
    /// <summary>Returns NaN if the parameter is not there.</summary>
    public static double ValueOf(this IEnumerable<AxisValue> values, string parameter) =>
        values.FirstOrDefault(value => value.Parameter == parameter)?.Value ?? double.NaN;

    public static Interval? Of(this IEnumerable<Interval> intervals, string parameter) =>
        intervals.FirstOrDefault(interval => interval.Parameter == parameter);

    /// <summary>Whether the job has data to fit, even if every region was skipped.</summary>
    public static bool IsFit(this SweepResult result) => result.Job.Simulation is null;

    /// <summary>The value at the best grid point.</summary>
    public static double BestValue(this RegionResult region, string parameter) => region.Best.Parameters.ValueOf(parameter);

    /// <summary>The estimate. In a result without one, the best grid point or the posterior's medians stand for it.</summary>
    public static EstimateResult Estimated(this RegionResult region) =>
        region.Estimate ?? new(region.Best.Loss, region.Best.Parameters) { Shared = region.Posterior?.Shared ?? [] };

    /// <summary>What <see cref="Estimated"/> gives in these regions, as a noun.</summary>
    public static string PointName(this IEnumerable<RegionResult> regions) => regions switch
    {
        _ when regions.Any(region => region.Estimate is not null) => "estimate",
        _ when regions.Any(region => region.Posterior?.Sampler is not null) => "posterior median",
        _ => "best grid point",
    };

    /// <summary>The parameters that a region sweeps or estimates. A fit with no intervals has no findings to name them.</summary>
    public static List<string> FittedNames(this RegionResult region, Job job)
    {
        if (region.Findings.Count > 0)
        {
            return [.. region.Findings.Select(finding => finding.Allowed.Parameter)];
        }

        var set = region.Region.Settings.Select(one => one.Parameter).Concat(region.Region.Formulas.Select(one => one.Parameter));
        return [.. region.Profiles.Select(axis => axis.Parameter).Union(job.Estimate.Select(one => one.Parameter).Except(set))];
    }

    /// <summary>The observed series. A result that a program has put together may have only the best grid point's counts.</summary>
    public static IReadOnlyList<SeriesFit> SeriesFits(this RegionResult region, Job job)
    {
        if (region.Series.Count > 0 || region.Fit.Count == 0)
        {
            return region.Series;
        }

        var values = region.Fit.Select(count =>
            new FittedValue(count.Day, count.Span, count.Observed, count.Predicted, count.Predicted) { Date = count.Date });
        return [new(region.Output, region.Output, job.Fit.Loss, region.Best.Loss, [.. values])];
    }

    /// <summary>How many observations were fitted, over all series.</summary>
    public static int Observations(this RegionResult region) =>
        region.Series.Count > 0 ? region.Series.Sum(series => series.Values.Count) : region.Fit.Count;

    /// <summary>Returns null unless the region sweeps or estimates the parameter.</summary>
    public static AxisFinding? Finding(this RegionResult region, string parameter) =>
        region.Findings.FirstOrDefault(finding => finding.Allowed.Parameter == parameter);

    /// <summary>The parameters that have one value for all regions. With one region nothing counts as shared.</summary>
    public static IReadOnlyList<string> SharedNames(this SweepResult result) =>
        result.Regions.Count > 1 ? result.Regions[0].Estimated().Shared : [];

    /// <summary>Every parameter that some region has a finding of for itself.</summary>
    public static List<string> OwnNames(this SweepResult result) =>
        [.. result.Regions.SelectMany(region => region.Findings).Select(finding => finding.Allowed.Parameter).Except(result.SharedNames())];

    /// <summary>The loss of each series. Either all are likelihoods or none is.</summary>
    public static IReadOnlyList<Loss> Losses(this Job job) =>
        job.Series.Count == 0 ? [Loss.Of(job.Fit.Loss)] : [.. job.Series.Select(series => Loss.Of(series.Loss))];

    public static bool HasLikelihood(this Job job) => Loss.Of(job.Series.Count == 0 ? job.Fit.Loss : job.Series[0].Loss).IsLikelihood;

    public static string LossName(this Job job) => job.HasLikelihood() ? "negative log-likelihood" : "RMS error";

    /// <summary>Only differences in a log-likelihood mean anything, so it keeps its decimals however large it is.</summary>
    public static string LossText(this Job job, double loss) => job.HasLikelihood() ? Words.Fixed(loss, 2) : Words.Rounded(loss, 4);

    /// <summary>A sentence with the loss of all regions and its AIC. Null unless the loss is a likelihood.</summary>
    public static string? Likelihood(this SweepResult result) => result is { TotalLoss: { } loss, Aic: { } aic }
        ? $"The negative log-likelihood is {Words.Fixed(loss, 2)}{(result.Regions.Count > 1 ? " in all" : "")}"
            + $"{WithError(result.TotalLossError)}, and AIC is {Words.Fixed(aic, 2)}."
        : null;

    /// <summary>Words to follow a loss that particle filters have given. There are none for any other loss.</summary>
    public static string WithError(double? error) => error switch
    {
        null => "",
        { } known when double.IsFinite(known) => $", with a standard error of {Words.Rounded(known, 2)}",
        _ => ", with an error that too few repeats cannot show",
    };

    public static bool HasGrid(this RegionResult region) => region.Profiles.Count > 0;

    public static bool HasGrid(this SweepResult result) => result.Regions.Any(HasGrid);

    public static string TimeUnitName(this ModelDefinition model) => model.Unit switch
    {
        TimeUnit.Years => "years",
        TimeUnit.Months => "months",
        TimeUnit.Weeks => "weeks",
        _ => "days",
    };

    /// <summary>Such as "week".</summary>
    public static string OneTimeUnit(this ModelDefinition model) => model.TimeUnitName()[..^1];

    /// <summary>Such as "3 May 2020" or "week 12".</summary>
    public static string When(this ModelDefinition model, Moment moment, string format = "d MMMM yyyy") =>
        moment.Date is { } date ? Words.Date(date, format) : $"{model.OneTimeUnit()} {Words.Number(moment.Number)}";

    /// <summary>The date of one of a curve's values, in a dated region.</summary>
    public static DateOnly DateOf(this Curve curve, int row, ModelDefinition model) =>
        curve.Start.AddDays(curve.Times is { } times ? (int)Math.Round(times[row] / model.DayLength) : row);
}
