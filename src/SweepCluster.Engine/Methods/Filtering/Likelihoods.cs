using MathNet.Numerics.Distributions;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>What the losses of independent filters say together. A filter's likelihood is unbiased, and its loss is not.</summary>
internal static class Likelihoods
{
    /// <summary>Minus the log of the mean likelihood.</summary>
    public static double MeanLoss(IReadOnlyCollection<double> losses) => losses.Min() is var least && double.IsFinite(least)
        ? least - Math.Log(losses.Sum(loss => Math.Exp(least - loss)) / losses.Count)
        : least;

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

    /// <summary>It is infinite if any loss is, or if there is only one.</summary>
    public static double Variance(IReadOnlyCollection<double> losses) =>
        losses.Count > 1 && losses.Average() is var mean and < double.MaxValue
            ? losses.Sum(loss => (loss - mean) * (loss - mean)) / (losses.Count - 1)
            : double.PositiveInfinity;

    /// <summary>How many equal weights some weights are worth.</summary>
    public static double Effective(IReadOnlyCollection<double> weights) => Math.Pow(weights.Sum(), 2) / weights.Sum(one => one * one);
}
