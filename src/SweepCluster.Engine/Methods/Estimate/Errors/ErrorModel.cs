using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>What the errors of one series may be like: some shapes, each with the weight that the residuals give it.</summary>
internal sealed class ErrorModel
{
    /// <summary>With fewer degrees of freedom, the residuals cannot tell shapes apart.</summary>
    private const int LeastFreedom = 3;

    private const double NegligibleWeight = 1e-3;

    // The family that has the likeliest shape, unless nothing could be learnt.
    private readonly ShapeFamily? family;

    /// <param name="areTotals">Whether the observations are running totals. Null leaves that to the residuals.</param>
    /// <param name="isForForecast">Whether it learns from all the latest observations, and weighs the shapes for a forecast.</param>
    public ErrorModel(RegionPlan region, int series, Prediction prediction, bool? areTotals = null, bool isForForecast = false)
    {
        Places = Array.ConvertAll(region.ObservationsOf(series), one => one.Place);
        var residuals = Residuals.Of(region, series, prediction);
        var isLikelihood = region.LossOf(series).IsLikelihood;
        var plain = new ShapeFamily(residuals, [.. Enumerable.Range(0, residuals.Count)]);
        if (plain.Freedom < LeastFreedom)
        {
            // A likelihood is taken at its word. Under the RMS, errors are equal and independent, as in least squares.
            var none = new double[residuals.Count];
            Likely = isLikelihood || plain.Freedom == 0 ? [] : [new(plain, plain.Candidates[0], Weight: 1)];
            Shapes = [Likely is [var equal] ? plain.ShapeOf(equal.Candidate) : new(residuals.Declared ?? none, none)];
            Weights = [1];
            Freedom = isLikelihood ? double.PositiveInfinity : plain.Freedom;
            return;
        }

        var families = ComparableFamilies(plain, areTotals);
        var likeliest = families.MaxBy(one => one.Candidates.Max(candidate => candidate.LogWeight))!;
        family = OnInformative(isForForecast ? WithWeekdayFactors(likeliest) : likeliest, isForForecast);

        // A family that was made anew has other residuals than the rest, so their weights no longer compare.
        Likely = WeighCandidates(family == likeliest ? families : [family], family, isForForecast, isLikelihood);
        var total = Likely.Sum(one => one.Weight);
        Shapes = Array.ConvertAll(Likely, one => one.Family.ShapeOf(one.Candidate));
        Weights = Array.ConvertAll(Likely, one => one.Weight / total);
        Freedom = family.Freedom;
    }

    /// <summary>Where the series' observations lie among all of the region's, in order of time.</summary>
    public int[] Places { get; }

    /// <summary>The observations that the errors were learnt from. Null if nothing could be learnt.</summary>
    public int[]? Used => family?.Used;

    /// <summary>The likeliest first.</summary>
    public ErrorShape[] Shapes { get; }

    /// <summary>What each shape was made from. There are none where nothing was learnt.</summary>
    public Weighed[] Likely { get; }

    /// <summary>They add up to 1.</summary>
    public double[] Weights { get; }

    /// <summary>
    /// The degrees of freedom of the errors' scale: infinite where the likelihood is taken at its word, and 0 where nothing is known.
    /// </summary>
    public double Freedom { get; }

    /// <summary>Whether the errors were learnt, and not only from counts that are too tiny to show their size.</summary>
    public bool ShowsSize => family is not null && family.Freedom - family.Used.Count(family.Residuals.IsTiny) >= LeastFreedom;

    /// <summary>The weighted mean of some vector that each shape gives.</summary>
    public double[] Mean(Func<ErrorShape, double[]> ofShape)
    {
        var mean = new double[Places.Length];
        for (var i = 0; i < Shapes.Length; i++)
        {
            Vectors.AddTo(mean, Weights[i], ofShape(Shapes[i]));
        }

        return mean;
    }

    /// <param name="isLikelihood">Whether the loss declares the size of the errors, and not only how it varies.</param>
    public ResidualSummary? Summarise(bool isLikelihood)
    {
        if (family is null)
        {
            return null;
        }

        var residuals = family.Residuals;
        var (standard, bias) = family.Standardised(Shapes[0]);
        var overdispersion = double.NaN;
        if (isLikelihood && residuals.Declared is { } declared)
        {
            var asDeclared = family.Standardised(new(declared, new double[declared.Length])).Values;
            overdispersion = Vectors.Dot(asDeclared, asDeclared) / family.Freedom;
        }

        var correlation = Vectors.Dot(standard.AsSpan(1), standard) / Math.Max(Vectors.Dot(standard, standard), 1e-300);
        return new(
            overdispersion,
            (correlation + bias) / (1 + bias),
            Weights.Where((_, i) => Shapes[i].Weekdays is not null).Sum() > 0.95,
            SeriesErrors.LongestRunOfOneSign(standard),
            residuals.AreChanges);
    }

    /// <summary>The family of the residuals, that of their changes, or both where the data are to say which.</summary>
    private static ShapeFamily[] ComparableFamilies(ShapeFamily plain, bool? areTotals)
    {
        if (!(areTotals ?? plain.Residuals.MayBeTotals))
        {
            return [plain];
        }

        // Taking differences has a determinant of 1, so the weights of the two families can be compared.
        var ofChanges = new ShapeFamily(plain.Residuals.Changes(), plain.Used);
        if (ofChanges.Freedom != plain.Freedom)
        {
            return [plain];
        }

        return areTotals == true ? [ofChanges] : [plain, ofChanges];
    }

    /// <summary>A forecast needs each day's own mean, which may be as little as 0, and not only the size of the rhythm.</summary>
    private static ShapeFamily WithWeekdayFactors(ShapeFamily family)
    {
        var hasRhythm = family.Residuals.AreAmounts && family.Candidates.MaxBy(candidate => candidate.LogWeight)!.IsWeekly;
        return hasRhythm ? new(family.Residuals.WithWeekdayFactors(), family.Used) : family;
    }

    private static ShapeFamily OnInformative(ShapeFamily family, bool isForForecast)
    {
        var informative = isForForecast ? family.Residuals.InformativeAndLatest() : family.Residuals.Informative();
        return informative.Length < family.Used.Length ? new(family.Residuals, informative) : family;
    }

    /// <summary>Those that are not negligible beside the best of the leading family, the likeliest first.</summary>
    private static Weighed[] WeighCandidates(ShapeFamily[] families, ShapeFamily leading, bool isForForecast, bool isLikelihood)
    {
        double LogWeight(ShapeFamily of, ShapeFamily.Candidate candidate) =>
            isForForecast ? of.LogWeightInForecast(candidate, isLikelihood) : candidate.LogWeight;

        var best = leading.Candidates.Max(candidate => LogWeight(leading, candidate));
        var all = families.SelectMany(one => one.Candidates, (of, one) => new Weighed(of, one, Math.Exp(LogWeight(of, one) - best)));
        return [.. all.Where(one => !(one.Weight < NegligibleWeight)).OrderByDescending(one => one.Weight)];
    }

    /// <param name="Weight">In any unit.</param>
    internal sealed record Weighed(ShapeFamily Family, ShapeFamily.Candidate Candidate, double Weight);
}
