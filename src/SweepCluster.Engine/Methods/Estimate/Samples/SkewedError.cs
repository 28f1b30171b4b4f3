namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// A distribution with a given mean, standard deviation and skewness: a shifted gamma, in the form of Wilson and Hilferty (1931). It is a
/// cubic in a normal score, so errors keep their skew when their scores are correlated. With no skewness it is normal.
/// </summary>
internal readonly record struct SkewedError(double Mean, double Deviation, double Skewness)
{
    /// <summary>Beyond this the cubic no longer has the mean and the deviation that it is given.</summary>
    private const double MostSkewness = 4;

    /// <summary>Whether it is log-normal instead, with the mean as its median.</summary>
    public bool IsLogNormal { get; init; }

    private double Bend => Math.Clamp(Skewness, -MostSkewness, MostSkewness) / 6;

    /// <summary>The same with its variance function multiplied by the square of a factor.</summary>
    public SkewedError Times(double factor) => this with { Deviation = factor * Deviation, Skewness = factor * Skewness };

    /// <summary>That of the sum of so many independent ones.</summary>
    public SkewedError Summed(int count) => new(count * Mean, Math.Sqrt(count) * Deviation, Skewness / Math.Sqrt(count));

    public double ValueAt(double score)
    {
        if (IsLogNormal)
        {
            return Mean * Math.Exp(score * Deviation / Mean);
        }

        var root = 1 + Bend * (score - Bend);
        return Mean + Deviation * (score - Bend) * (root * root + root + 1) / 3;
    }

    public double ScoreOf(double value)
    {
        if (IsLogNormal)
        {
            return Math.Log(value / Mean) * Mean / Deviation;
        }

        var error = (value - Mean) / Deviation;
        var root = Math.Cbrt(1 + 3 * Bend * error);
        return Bend + 3 * error / (root * root + root + 1);
    }
}
