namespace SweepCluster.Reports.Methods.Sensitivity;

internal static class Shares
{
    private const double Least = 0.001;

    /// <summary>A share of the variance, to the digits that its error allows.</summary>
    public static string Text(double share) => share switch
    {
        > 0 and < Least => $"<{Words.Percent(Least)}",
        < 0.01 => Words.Percent(share, 1),
        > 0.99 => Words.Percent(share),
        _ => Words.Percent(share, 2),
    };

    public static string Range(SobolIndex index) =>
        index.High < Least ? "" : $"{(index.Low < Least ? "0" : Text(index.Low).TrimEnd('%', '\u00A0'))} to {Text(index.High)}";
}
