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

    public bool Matters => Quantity.IsTrusted && IsNotable(Total) && (IsNotable(BeyondChance) || IsNotable(First));

    /// <summary>The two intervals must be apart, or the gap could be the estimates' error.</summary>
    public bool Interacts => Quantity.IsTrusted && BeyondChance.Value - First.Value >= Notable && BeyondChance.Low > First.High;

    public bool OnlyInteracts => Interacts && First.Value < Negligible && First.High < Notable;

    public bool MisleadsPrcc => Matters && Result.IsNonMonotone;

    /// <summary>How far the size of the PRCC falls short of the share that the parameter surely has.</summary>
    public double Understatement => Math.Max(First.Low, BeyondChance.Low) - Math.Abs(Result.Prcc);

    /// <summary>Any change sends a random run another way, which can add as much as chance's share to a total index.</summary>
    private SobolIndex BeyondChance => Quantity.Result.Chance?.Total is { } chance
        ? new(Total.Value - chance.Value, Total.Low - chance.High, Total.High - chance.Low)
        : Total;

    public bool IsSurelyUnder(double share) => Quantity.IsTrusted && Total.High < share;

    private static bool IsNotable(SobolIndex index) => index.Value >= Notable && index.Low > Negligible;
}
