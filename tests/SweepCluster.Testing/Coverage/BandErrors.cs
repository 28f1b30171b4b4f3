using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Results;

namespace SweepCluster.Testing.Coverage;

/// <summary>A curve and its 95 % band against exact normal distributions, as means over some days.</summary>
/// <param name="Median">The root mean square error of the curve, in exact standard deviations.</param>
/// <param name="Width">The band's width over the exact one.</param>
/// <param name="Held">The share of the exact distribution that the band holds.</param>
public sealed record BandErrors(double Median, double Width, double Held)
{
    public static BandErrors Of(Curve curve, IReadOnlyList<Normal> exact, Range days)
    {
        var all = Enumerable.Range(0, exact.Count).Take(days).ToList();
        return new(
            Math.Sqrt(all.Average(day => Math.Pow((curve.Values[day] - exact[day].Mean) / exact[day].StdDev, 2))),
            all.Average(day => (curve.High![day] - curve.Low![day]) / (2 * 1.96 * exact[day].StdDev)),
            all.Average(day => exact[day].CumulativeDistribution(curve.High![day]) - exact[day].CumulativeDistribution(curve.Low![day])));
    }
}
