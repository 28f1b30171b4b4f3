namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>What one parameter does to one quantity, and the thresholds by which the report judges that.</summary>
internal sealed record Effect(Quantity Quantity, ParameterEffect Result)
{
    /// <summary>A share of the variance that is worth naming.</summary>
    public const double Notable = 0.05;

    /// <summary>A share of the variance that may be neglected.</summary>
    public const double Negligible = 0.01;

    public string Parameter => Result.Parameter;

    public SobolIndex First => Result.Indices.First;

    public SobolIndex Total => Result.Indices.Total;

    public bool Matters => Total.Value >= Notable && Total.Low > Negligible;

    public bool IsSurelySmall => Total.High < Negligible;

    /// <summary>The two intervals must be apart, or the gap could be the estimates' error.</summary>
    public bool Interacts => Total.Value - First.Value >= Notable && Total.Low > First.High;

    public bool OnlyInteracts => Interacts && First.Value < Negligible && First.High < Notable;

    public bool MisleadsPrcc => Matters && Result.IsNonMonotone;
}
