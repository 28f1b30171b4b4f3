namespace SweepCluster.Engine.Numerics;

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari and others, 2024). The largest weights are replaced by the quantiles of a generalised
/// Pareto distribution that is fitted to them, whose shape also says how far the weights can be trusted.
/// </summary>
internal static class ParetoSmoothing
{
    private const int ShortestTail = 5;

    /// <summary>The shape above which so many samples give no reliable mean.</summary>
    public static double MostShape(int samples) => Math.Min(1 - (1 / Math.Log10(samples)), 0.7);

    /// <summary>Smooths some log weights in place, up to a common constant, and returns the shape of their tail.</summary>
    /// <param name="logWeights">Finite, and in rising order.</param>
    public static double Smooth(Span<double> logWeights)
    {
        var largest = logWeights[^1];
        foreach (ref var logWeight in logWeights)
        {
            logWeight -= largest;
        }

        var length = (int)Math.Ceiling(Math.Min(0.2 * logWeights.Length, 3 * Math.Sqrt(logWeights.Length)));
        if (length < ShortestTail)
        {
            return double.PositiveInfinity;
        }

        var tail = logWeights[^length..];
        var cutOff = Math.Exp(logWeights[^(length + 1)]);
        var excesses = Array.ConvertAll(tail.ToArray(), logWeight => Math.Exp(logWeight) - cutOff);
        if (excesses[^1] < 1e-12)
        {
            // Equal weights have no tail at all.
            return double.NegativeInfinity;
        }

        var (shape, scale) = Fit(excesses);
        if (!double.IsFinite(shape))
        {
            return double.PositiveInfinity;
        }

        for (var i = 0; i < length; i++)
        {
            var above = 1 - ((i + 0.5) / length);
            tail[i] = Math.Min(0, Math.Log(cutOff + (scale * (Math.Pow(above, -shape) - 1) / shape)));
        }

        return shape;
    }

    /// <summary>The estimate of Zhang and Stephens (2009): a posterior mean over a grid of θ = -shape / scale.</summary>
    /// <param name="excesses">In rising order.</param>
    private static (double Shape, double Scale) Fit(double[] excesses)
    {
        var count = excesses.Length;
        double ShapeAt(double theta) => excesses.Average(excess => Math.Log(1 - (theta * excess)));
        double LogLikelihoodAt(double theta)
        {
            var shape = ShapeAt(theta);
            return count * (Math.Log(-theta / shape) - shape - 1);
        }

        var points = 30 + (int)Math.Sqrt(count);
        var quartile = excesses[(int)((count / 4.0) + 0.5) - 1];
        double[] thetas =
            [.. Enumerable.Range(0, points).Select(j => (1 / excesses[^1]) + ((1 - Math.Sqrt(points / (j + 0.5))) / (3 * quartile)))];
        var logLikelihoods = Array.ConvertAll(thetas, LogLikelihoodAt);
        var best = logLikelihoods.Max();
        var weights = Array.ConvertAll(logLikelihoods, logLikelihood => Math.Exp(logLikelihood - best));
        var mean = Vectors.Dot(thetas, weights) / weights.Sum();
        var fitted = ShapeAt(mean);

        // A prior that is worth ten samples draws the shape towards a half.
        return (((count * fitted) + (10 * 0.5)) / (count + 10), -fitted / mean);
    }
}
