using MathNet.Numerics.Distributions;

namespace SweepCluster.Engine.Numerics;

/// <summary>What the losses of independent particle filters say together. A filter's likelihood is unbiased, and its loss is not.</summary>
internal static class Likelihoods
{
    /// <summary>Minus the log of the mean likelihood.</summary>
    public static double MeanLoss(IReadOnlyCollection<double> losses)
    {
        var least = losses.Min();
        return double.IsFinite(least) ? least - Math.Log(losses.Average(loss => Math.Exp(least - loss))) : least;
    }

    /// <summary>
    /// The standard error of <see cref="MeanLoss"/>, by the jackknife. From few losses that is often far too small, so it is widened by
    /// the ratio of Student's 97.5 % point to the normal one. NaN for a single loss.
    /// </summary>
    public static double Error(IReadOnlyList<double> losses)
    {
        var count = losses.Count;
        if (count < 2)
        {
            return double.NaN;
        }

        double[] leftOut = [.. losses.Select((_, one) => MeanLoss([.. losses.Where((_, other) => other != one)]))];
        var widening = StudentT.InvCDF(0, 1, count - 1, 0.975) / Normal.InvCDF(0, 1, 0.975);
        return widening * (count - 1) * Math.Sqrt(Variance(leftOut) / count);
    }

    /// <summary>The sample variance. It is infinite if any loss is, or if there is only one.</summary>
    public static double Variance(IReadOnlyCollection<double> losses)
    {
        var mean = losses.Average();
        return losses.Count > 1 && double.IsFinite(mean)
            ? losses.Sum(loss => (loss - mean) * (loss - mean)) / (losses.Count - 1)
            : double.PositiveInfinity;
    }
}
