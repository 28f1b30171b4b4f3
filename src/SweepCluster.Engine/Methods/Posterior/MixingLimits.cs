namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>When chains count as mixed, by the limits that Vehtari and others (2021) advise.</summary>
internal static class MixingLimits
{
    public const double MostRHat = 1.01;
    public const double LeastEffectiveSamples = 400;

    /// <summary>Each limit that is missed, as a clause.</summary>
    public static IEnumerable<string> Failures(double rHat, double effectiveSamples)
    {
        if (!(rHat <= MostRHat))
        {
            // Rounded away from the limit, so that the figure never seems to pass.
            yield return $"R-hat is {Math.Ceiling(rHat * 1000) / 1000:F3} and should be {MostRHat} at most";
        }

        if (!(effectiveSamples >= LeastEffectiveSamples))
        {
            yield return $"there are {Math.Floor(effectiveSamples)} effective samples and should be {LeastEffectiveSamples}";
        }
    }
}
