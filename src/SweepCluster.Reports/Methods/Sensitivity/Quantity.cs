using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>One summary in one analysis, with what drives it.</summary>
internal sealed class Quantity(RunSummary summary, SensitivityAnalysis analysis)
{
    public RunSummary Summary => summary;

    public SensitivityAnalysis Analysis => analysis;

    public string Key => Summary.Key;

    public QuantitySensitivity Result => Analysis.Quantities[Summary.Column];

    /// <summary>In the order of the job's uncertain parameters.</summary>
    public IReadOnlyList<Effect> Effects => field ??= [.. Result.Effects.Select(effect => new Effect(this, effect))];

    public IEnumerable<Effect> RankedEffects => Effects.OrderByDescending(effect => effect.Total.Value);

    /// <summary>But for rounding, as a population is that its states add up to.</summary>
    public bool IsConstant => Result.Samples > 0 && Result.Sd <= 1e-9 * Math.Abs(Result.Mean);

    public bool HasIndices => !IsConstant && Effects.All(effect => double.IsFinite(effect.Total.Value));
}
