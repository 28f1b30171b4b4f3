namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How the size of errors follows the mean, up to a scale. With s the mean's share of the peak, their variance is a correlated part
/// s^power and an independent part crossover × s. Or else it is the one that the loss declares, and all correlated.
/// </summary>
/// <param name="Unit">The peak, or the largest of the declared standard deviations.</param>
internal sealed record VarianceFunction(double Unit, double Power = 0, double Crossover = 0, bool IsDeclared = false)
{
    /// <summary>A smaller mean is taken as this share of the peak, so that no variance is 0.</summary>
    public const double LeastShareOfPeak = 1e-3;

    /// <param name="declared">The standard deviation that the loss declares. Only a declared function reads it.</param>
    /// <returns>The standard deviation of the correlated part, and the variance of the independent one.</returns>
    public (double Correlated, double Independent) At(double mean, double declared)
    {
        if (IsDeclared)
        {
            return (Math.Clamp(declared / Unit, 1e-6, 1e6), 0);
        }

        var share = Math.Clamp(Math.Abs(mean) / Unit, LeastShareOfPeak, 1e6);
        return (Power == 2 ? share : Math.Pow(share, Power / 2), Crossover * share);
    }

    /// <summary>The same for each observation of a series.</summary>
    public (double[] Correlated, double[] Independent) Over(Residuals residuals)
    {
        var (correlated, independent) = (new double[residuals.Count], new double[residuals.Count]);
        for (var i = 0; i < residuals.Count; i++)
        {
            (correlated[i], independent[i]) = At(residuals.Means[i], residuals.Declared?[i] ?? 0);
        }

        return (correlated, independent);
    }
}
