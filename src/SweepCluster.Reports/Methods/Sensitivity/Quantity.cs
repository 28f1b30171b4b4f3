using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>One summary in one analysis, with what drives it.</summary>
internal sealed class Quantity(RunSummary summary, SensitivityAnalysis analysis)
{
    /// <summary>Half the width of an interval that is too wide to give any verdict by.</summary>
    private const double HopelessMargin = 0.2;

    private double? margin;

    public RunSummary Summary => summary;

    public SensitivityAnalysis Analysis => analysis;

    public string Key => Summary.Key;

    public QuantitySensitivity Result => Analysis.Quantities[Summary.Column];

    /// <summary>In the order of the job's uncertain parameters.</summary>
    public IReadOnlyList<Effect> Effects => field ??= [.. Result.Effects.Select(effect => new Effect(this, effect))];

    public IEnumerable<Effect> RankedEffects => Effects.OrderByDescending(effect => effect.Total.Value);

    /// <summary>But for rounding, as a population is that its states add up to.</summary>
    public bool IsConstant => Result.Sd == 0;

    /// <summary>
    /// Whether it is the last value of a curve that has died away in most runs, as the number infectious has after an epidemic. What
    /// variance is left comes from the few slowest runs.
    /// </summary>
    public bool HasFaded
    {
        get
        {
            // As shares of the mean curve's height. The mean tells a curve that has fallen from one that in most runs never rose.
            const double MostOfQuartiles = 1e-3, MostOfMean = 0.05;
            var band = Analysis.Bands.FirstOrDefault(one => one.Name == Result.Quantity.Output);
            var height = band?.Mean.Where(double.IsFinite).DefaultIfEmpty().Max(Math.Abs) ?? 0;
            var quartiles = RunSpread.Levels.Zip(Result.Spread.Quantiles).Where(one => one.First is 0.25 or 0.75);
            return !IsConstant
                && Math.Abs(Result.Mean) < MostOfMean * height
                && quartiles.All(quartile => Math.Abs(quartile.Second) < MostOfQuartiles * height);
        }
    }

    /// <summary>The greater side of any of its intervals, since the other may be cut off at 0 or 1.</summary>
    public double Margin => margin ??= Effects.Select(effect => effect.Result.Indices).Append(Result.Chance).OfType<SobolIndices>()
        .SelectMany(indices => new[] { indices.First, indices.Total })
        .Max(index => double.IsNaN(index.High - index.Low) ? 1 : Math.Max(index.High - index.Value, index.Value - index.Low));

    /// <summary>Whether its indices may give a firm verdict. A warning says why not.</summary>
    public bool IsTrusted => !Result.IsSuspect && Margin <= HopelessMargin;

    public bool HasIndices => !IsConstant && Effects.All(effect => double.IsFinite(effect.Total.Value));
}
