using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>One series of a fit, in order of time: what an error model is learnt from.</summary>
/// <param name="Values">The observations less the means, in the mean's unit.</param>
/// <param name="Slopes">Of the means, by each parameter that moves them.</param>
/// <param name="Declared">The standard deviations that the loss assumes, up to a factor for RMS. Null where it has none to add.</param>
/// <param name="CountSizes">For a series of whole numbers, how large one count is in the mean's unit. Otherwise null.</param>
/// <param name="Weekdays">From 0 to 6, where the series is daily for two weeks or more. Otherwise null.</param>
internal sealed record Residuals(
    double[] Values, double[] Means, double[][] Slopes, double[]? Declared, double[]? CountSizes, int[]? Weekdays)
{
    /// <summary>Counts that are expected to be below this are nearly all 0, and say nothing of how large errors are.</summary>
    private const double LeastInformativeCount = 0.5;

    /// <summary>
    /// A fit all but ignores an observation below this share of the greatest leverage. A model often misses a wave's first few cases
    /// by far, and that must not pass for the size of the errors at its peak.
    /// </summary>
    private const double LeastLeverage = 1e-4;

    /// <summary>Observations are left out for their low leverage only while so many degrees of freedom remain.</summary>
    private const int FreedomWithoutLowLeverage = 40;

    /// <summary>The same for tiny counts.</summary>
    private const int FreedomWithoutTinyCounts = 8;

    /// <summary>A tiny count misses by so many counts about once in 500 times at most, if it is Poisson.</summary>
    private const double SurprisingMiss = 3;

    /// <summary>Counts have a few negative corrections. With a greater share of negative values, a series may take either sign.</summary>
    private const double MostCorrections = 0.1;

    /// <summary>Whether these are the changes of a series from one observation to the next.</summary>
    public bool AreChanges { get; private init; }

    /// <summary>What the model's means have been multiplied by, if anything.</summary>
    public WeekdayFactors? Factors { get; private init; }

    public int Count => Values.Length;

    /// <summary>Whether the observations are an amount, such as a count or a rate, and not a quantity of either sign.</summary>
    public bool AreAmounts { get; private init; }

    /// <summary>Whether the curve rises and never falls, as a running total does.</summary>
    public bool MayBeTotals => Means[^1] > Means[0] && NeverFall(Means);

    /// <summary>The observations, in the mean's unit. Under a log-normal loss they are not the means plus the residuals.</summary>
    public double[] Observed { get => field ??= [.. Means.Zip(Values, (mean, residual) => mean + residual)]; private init; }

    private bool AreChangesAmounts { get; init; }

    private bool AreOfLogs { get; init; }

    public static Residuals Of(RegionPlan region, int series, Prediction prediction)
    {
        var observations = region.ObservationsOf(series);
        var loss = region.LossOf(series);
        var places = Array.ConvertAll(observations, one => one.Place);
        var means = Vectors.Pick(prediction.Means, places);
        var gaps = observations.Zip(observations.Skip(1), (before, next) => next.Observed.Row - before.Observed.Row);
        var isMostlyConsecutive = 2 * gaps.Count(gap => gap == 1) > observations.Length;
        var isDaily = region.IsDaily && observations.Length >= 14 && isMostlyConsecutive;
        var hasOwnWeights = loss.IsLikelihood || observations.Any(one => one.Observed.Weight != observations[0].Observed.Weight);
        var areCounts = observations.All(one => double.IsInteger(one.Observed.Value));
        var values = Array.ConvertAll(observations, one => one.Observed.Value);
        return new(
            [.. observations.Select((one, i) => loss.Residual(one.Observed, means[i]))],
            means,
            [.. prediction.Slopes.Select(slopes => Vectors.Pick(slopes, places)).Where(slopes => Vectors.Length(slopes) > 0)],
            hasOwnWeights ? Array.ConvertAll(places, place => 1 / Math.Sqrt(prediction.Weights[place])) : null,
            areCounts ? Array.ConvertAll(observations, one => 1 / loss.UnitsPerMean(one.Observed)) : null,
            isDaily ? Array.ConvertAll(observations, one => WeekdayOf(one.Observed.Row)) : null)
        {
            Observed = Array.ConvertAll(observations, one => one.Observed.Value / loss.UnitsPerMean(one.Observed)),
            AreOfLogs = loss is LogNormalLoss,
            AreAmounts = AreSeldomNegative(values),
            AreChangesAmounts = AreSeldomNegative(Differences(values)),
        };
    }

    /// <summary>From 0 to 6, in a daily series. Which is Monday does not matter.</summary>
    public static int WeekdayOf(int row) => row % 7;

    public static bool NeverFall(double[] means) =>
        Enumerable.Range(0, means.Length - 1).All(i => means[i + 1] >= means[i] - 1e-9 * Math.Abs(means[i]));

    /// <summary>The first value, and then each less the one before.</summary>
    public static double[] Differences(double[] values)
    {
        double[] differences = [.. values];
        Vectors.AddTo(differences.AsSpan(1), -1, values);
        return differences;
    }

    /// <summary>The new counts of a running total.</summary>
    public Residuals Changes() =>
        new(Differences(Values), Differences(Means), Array.ConvertAll(Slopes, Differences), null, CountSizes, Weekdays)
        {
            AreChanges = true,
            Observed = Differences(Observed),
            AreAmounts = AreChangesAmounts,
        };

    /// <summary>The same around means that follow the weekday. What is left has no rhythm, nor the size that the loss declares.</summary>
    public Residuals WithWeekdayFactors()
    {
        var factors = new WeekdayFactors(this);
        var byObservation = Array.ConvertAll(Weekdays!, factors.At);
        var means = Vectors.Times(Means, byObservation);
        var slopes = Array.ConvertAll(Slopes, column => Vectors.Times(column, byObservation));
        double[] values = [.. Observed.Zip(means, (observed, mean) => AreOfLogs ? mean * Math.Log(observed / mean) : observed - mean)];
        return this with { Values = values, Means = means, Slopes = slopes, Declared = null, Weekdays = null, Factors = factors };
    }

    public bool IsTiny(int i) => Math.Abs(Means[i]) < LeastInformativeCount * CountSizes?[i];

    /// <summary>
    /// The observations to learn the errors from: those that show their size and bear on the fit, unless these are too few.
    /// </summary>
    public int[] Informative()
    {
        int[] all = [.. Enumerable.Range(0, Count)];
        var informative = Array.FindAll(all, i => !IsTiny(i));
        informative = informative.Length >= Slopes.Length + FreedomWithoutTinyCounts ? informative : all;
        var enough = Slopes.Length + FreedomWithoutLowLeverage;
        if (AreChanges || informative.Length <= enough)
        {
            return informative;
        }

        var leverages = Leverages();
        var lastNeeded = Vectors.Pick(leverages, informative).OrderDescending().ElementAt(enough);
        var least = Math.Min(LeastLeverage * leverages.Max(), lastNeeded);
        return Array.FindAll(informative, i => leverages[i] >= least);
    }

    /// <summary>The informative observations and all after them that show their size, since a forecast's errors are like those.</summary>
    public int[] InformativeAndLatest()
    {
        var informative = Informative();
        var later = Enumerable.Range(0, Count).Skip(informative[^1] + 1);
        return [.. informative, .. later.Where(i => !IsTiny(i) || Math.Abs(Values[i]) > SurprisingMiss * CountSizes![i])];
    }

    private static bool AreSeldomNegative(double[] values) => values.Count(value => value < 0) < MostCorrections * values.Length;

    /// <summary>The diagonal of the hat matrix, with the weights that the loss declares.</summary>
    private double[] Leverages()
    {
        var leverages = new double[Count];
        double[] Weighted(double[] slopes) => [.. slopes.Select((slope, i) => slope / (Declared?[i] ?? 1))];
        foreach (var column in Vectors.Orthonormal(Slopes.Select(Weighted)))
        {
            Vectors.AddTo(leverages, 1, Vectors.Times(column, column));
        }

        return leverages;
    }
}
