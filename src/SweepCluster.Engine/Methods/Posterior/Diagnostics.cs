using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Whether chains have mixed, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).</summary>
internal static class Diagnostics
{
    /// <summary>The greater of the bulk's and the tails' rank-normalised split R-hat, and the bulk's effective sample size.</summary>
    /// <param name="samples">One chain after another, each of at least four.</param>
    public static (double RHat, double EffectiveSamples) Of(double[] samples, int chains)
    {
        var median = samples.Median();
        var bulk = Halves(NormalScores(samples), chains);
        var tails = Halves(NormalScores(Array.ConvertAll(samples, sample => Math.Abs(sample - median))), chains);
        return Variances(bulk).Within > 0
            ? (double.MaxNumber(RHat(bulk), RHat(tails)), EffectiveSamples(bulk))
            : (double.PositiveInfinity, 0);
    }

    /// <summary>The lesser of the effective sample sizes of the quantiles at 5 % and 95 %.</summary>
    /// <param name="samples">One chain after another, each of at least four.</param>
    public static double TailEffectiveSamples(double[] samples, int chains)
    {
        double Beyond(Predicate<double> isInTail)
        {
            var halves = Halves(Array.ConvertAll(samples, sample => isInTail(sample) ? 1.0 : 0), chains);
            return Variances(halves).Within > 0 ? EffectiveSamples(halves) : 0;
        }

        var (low, high) = Quantiles.Central(samples, 0.9);
        return Math.Min(Beyond(sample => sample <= low), Beyond(sample => sample >= high));
    }

    // A chain that stays put repeats a value, and equal values share their ranks.
    private static double[] NormalScores(double[] samples)
    {
        var sorted = (double[])[.. samples];
        var scores = new double[samples.Length];
        int[] order = [.. Enumerable.Range(0, samples.Length)];
        Array.Sort(sorted, order);
        for (int first = 0, end = 1; end <= sorted.Length; end++)
        {
            if (end == sorted.Length || sorted[end] != sorted[first])
            {
                var score = Normal.InvCDF(0, 1, ((first + end + 1) / 2.0 - 0.375) / (samples.Length + 0.25));
                for (; first < end; first++)
                {
                    scores[order[first]] = score;
                }
            }
        }

        return scores;
    }

    private static double[][] Halves(double[] samples, int chains)
    {
        var half = samples.Length / chains / 2;
        return [.. samples.Chunk(samples.Length / chains).SelectMany(chain => new[] { chain[..half], chain[^half..] })];
    }

    private static (double Within, double Pooled) Variances(double[][] chains)
    {
        var within = chains.Average(ArrayStatistics.Variance);
        var length = chains[0].Length;
        return (within, within * (length - 1) / length + chains.Select(ArrayStatistics.Mean).Variance());
    }

    private static double RHat(double[][] chains)
    {
        var (within, pooled) = Variances(chains);
        return Math.Sqrt(pooled / within);
    }

    /// <summary>Autocorrelations are summed in pairs for as long as the pairs stay positive and keep falling (Geyer, 1992).</summary>
    private static double EffectiveSamples(double[][] chains)
    {
        var (within, pooled) = Variances(chains);
        var covariances = Autocovariances(chains);
        double Correlation(int lag) => lag == 0 ? 1 : 1 - (within - covariances[lag]) / pooled;

        var correlationTime = -1.0;
        var pair = double.PositiveInfinity;
        for (var lag = 0; lag + 1 < covariances.Length && pair > 0; lag += 2)
        {
            pair = Math.Min(pair, Correlation(lag) + Correlation(lag + 1));
            correlationTime += 2 * Math.Max(pair, 0);
        }

        var total = (double)chains.Length * chains[0].Length;
        return total / Math.Max(correlationTime, 1 / Math.Log10(total));
    }

    /// <summary>By lag, averaged over the chains.</summary>
    private static double[] Autocovariances(double[][] chains)
    {
        var length = chains[0].Length;
        var power = new Complex[BitOperations.RoundUpToPowerOf2((uint)(2 * length))];
        foreach (var chain in chains)
        {
            var spectrum = new Complex[power.Length];
            var mean = ArrayStatistics.Mean(chain);
            for (var i = 0; i < length; i++)
            {
                spectrum[i] = chain[i] - mean;
            }

            Fourier.Forward(spectrum, FourierOptions.Matlab);
            for (var i = 0; i < power.Length; i++)
            {
                power[i] += spectrum[i] * Complex.Conjugate(spectrum[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.Matlab);
        return [.. power.Take(length).Select(sum => sum.Real / length / chains.Length)];
    }
}
