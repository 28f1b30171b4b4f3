namespace SweepCluster.Reports.Methods.Sensitivity;

internal static class Shares
{
    private const double Least = 0.001;

    /// <summary>A share of the variance, to the digits that its error allows.</summary>
    public static string Text(double share) => share switch
    {
        > 0 and < Least => $"<{Words.Percent(Least)}",
        < 0.01 => Words.Percent(share, 1),
        > 1 - Least and < 1 => $">{Words.Percent(1 - Least)}",
        > 0.99 => Words.Percent(share),
        _ => Words.Percent(share, 2),
    };

    /// <summary>Empty where its ends cannot be told apart.</summary>
    public static string Range(SobolIndex index)
    {
        var (from, to) = (index.Low < Least ? 0 : index.Low, index.High > 1 - Least ? 1 : index.High);
        var (low, high) = Text(from) == Text(to) ? (Words.Percent(from), Words.Percent(to)) : (Text(from), Text(to));
        return low == high || to < Least || from > 1 - Least ? "" : $"{low.TrimEnd('%', '\u00A0')} to {high}";
    }
}
