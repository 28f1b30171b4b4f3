using System.Security.Cryptography;
using MathNet.Numerics.Distributions;

namespace SweepCluster.Testing.Coverage;

/// <summary>Draws what might be reported of a true curve of daily counts.</summary>
public delegate double[] Noise(double[] means, Random random);

public static class Noises
{
    /// <summary>The seed is hashed, since neighbouring ones give streams that are alike.</summary>
    public static Random Seeded(int seed) => new(BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed))));

    public static double[] Counted(double[] means, Random random) => Array.ConvertAll(means, mean => Count(mean, random));

    /// <summary>With a deviation of a tenth of the peak.</summary>
    public static double[] OfOneSize(double[] means, Random random) =>
        Array.ConvertAll(means, mean => Normal.Sample(random, mean, 0.1 * means.Max()));

    /// <summary>Negative binomial with a dispersion of 10.</summary>
    public static double[] Overdispersed(double[] means, Random random) =>
        Array.ConvertAll(means, mean => Count(mean * Gamma.Sample(random, 10, 10), random));

    /// <summary>Poisson counts around a log-normal error that lasts for days, with 30 % of weekend counts moved to Monday.</summary>
    public static double[] AsReported(double[] means, Random random)
    {
        const double Deviation = 0.2;
        const double Correlation = 0.5;
        var counts = new double[means.Length];
        var error = Normal.Sample(random, 0, Deviation);
        var firstWeekday = random.Next(7);
        var late = 0.0;
        for (var day = 0; day < counts.Length; day++)
        {
            error = Correlation * error + Normal.Sample(random, 0, Deviation * Math.Sqrt(1 - Correlation * Correlation));
            var count = Count(means[day] * Math.Exp(error - Deviation * Deviation / 2), random);
            var isWeekend = (firstWeekday + day) % 7 >= 5;
            var held = isWeekend ? Math.Round(0.3 * count) : -late;
            counts[day] = count - held;
            late += held;
        }

        return counts;
    }

    private static double Count(double mean, Random random) => mean > 0 ? Poisson.Sample(random, mean) : 0;
}
