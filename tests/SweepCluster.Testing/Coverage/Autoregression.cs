using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Testing.Coverage;

/// <summary>
/// A hidden x that keeps 0.9 of itself each day, gains a drift and a normal step, and is seen with a normal error. All of it is jointly
/// normal, so the likelihood and what a Kalman smoother would give are known exactly.
/// </summary>
public sealed class Autoregression
{
    public const double Drift = 0.3;
    public const double ErrorSd = 1;

    private const double Memory = 0.9;
    private const double StepSd = 0.5;

    /// <summary>As good as a flat prior for the drift.</summary>
    private const double UnknownVariance = 1e4;

    private readonly int[] days;
    private readonly Vector<double> seen;

    /// <param name="isSeen">Whether a day has an observation.</param>
    public Autoregression(int length, int seed, Func<int, bool>? isSeen = null)
    {
        var random = Noises.Seeded(seed);
        List<double> path = [Normal.Sample(random, 0, 1)];
        while (path.Count <= length)
        {
            path.Add(Normal.Sample(random, Memory * path[^1] + Drift, StepSd));
        }

        days = [.. Enumerable.Range(1, length).Where(isSeen ?? (_ => true))];
        seen = Vector<double>.Build.DenseOfEnumerable(days.Select(day => Normal.Sample(random, path[day], ErrorSd)));
    }

    /// <summary>With the drift at its true value.</summary>
    public Job Job => new()
    {
        Model = new()
        {
            Name = "autoregression",
            Parameters = [new("drift"), new("memory", $"{Memory}")],
            States = [new("x", "Normal(0, 1)", $"Normal((memory - 1) * x + drift, {StepSd})") { CanBeNegative = true }],
        },
        Series = [new("x", LossKind.Normal) { Sd = $"{ErrorSd}" }],
        Grid = [new("drift", [Drift])],
        Regions =
        [
            new()
            {
                Name = "Series",
                Start = default,
                IsNumbered = true,
                Observations = [],
                Measurements = [[.. days.Zip(seen, (day, value) => new Measurement(day, value))]],
            },
        ],
    };

    /// <summary>The negative log-likelihood.</summary>
    public double Loss(double drift = Drift)
    {
        var factor = CovarianceOfSeen(driftVariance: 0).Cholesky();
        var residuals = Residuals(drift);
        return (residuals * factor.Solve(residuals) + factor.DeterminantLn + days.Length * Math.Log(2 * Math.PI)) / 2;
    }

    /// <summary>The distribution of x on each day up to one, given all that was seen.</summary>
    public Normal[] Smoothed(int lastDay, bool isDriftKnown = true)
    {
        var variance = isDriftKnown ? 0 : UnknownVariance;
        var factor = CovarianceOfSeen(variance).Cholesky();
        var weights = factor.Solve(Residuals(Drift));
        Normal On(int day)
        {
            var links = Vector<double>.Build.Dense(days.Length, i => Covariance(day, days[i], variance));
            return new(Drift * Gain(day) + links * weights, Math.Sqrt(Covariance(day, day, variance) - links * factor.Solve(links)));
        }

        return [.. Enumerable.Range(0, lastDay + 1).Select(On)];
    }

    /// <summary>What a drift of 1 has added by a day.</summary>
    private static double Gain(int day) => (1 - Math.Pow(Memory, day)) / (1 - Memory);

    private static double Covariance(int one, int other, double driftVariance) => Math.Pow(Memory, one + other)
        + StepSd * StepSd * (Math.Pow(Memory, Math.Abs(one - other)) - Math.Pow(Memory, one + other)) / (1 - Memory * Memory)
        + driftVariance * Gain(one) * Gain(other);

    private Vector<double> Residuals(double drift) => seen.MapIndexed((i, value) => value - drift * Gain(days[i]));

    private Matrix<double> CovarianceOfSeen(double driftVariance) => Matrix<double>.Build.Dense(
        days.Length, days.Length, (i, j) => Covariance(days[i], days[j], driftVariance) + (i == j ? ErrorSd * ErrorSd : 0));
}
