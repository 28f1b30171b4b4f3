using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Tests.Drawing;

/// <summary>Pearson's test of each sampler against MathNet, in classes that reach far into both tails.</summary>
public sealed class GoodnessOfFitTests
{
    private const double Level = 1e-4;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SWEEP_TEST_DRAWS") ?? "100000", null);

    private static readonly double[] Shares =
        [2e-4, 1e-3, 0.005, 0.02, .. Enumerable.Range(1, 19).Select(i => i / 20.0), 0.98, 0.995, 0.999, 0.9998];

    // The methods change at a mean of 30, a p of a half and a shape of 1. Stirling's series starts at 15.
    [Theory]
    [InlineData("Binomial", 1, 0.3)]
    [InlineData("Binomial", 2, 0.5)]
    [InlineData("Binomial", 7.9, 0.4)]
    [InlineData("Binomial", 10, 0.001)]
    [InlineData("Binomial", 10, 0.5000001)]
    [InlineData("Binomial", 10, 0.999)]
    [InlineData("Binomial", 59, 0.5)]
    [InlineData("Binomial", 60, 0.5)]
    [InlineData("Binomial", 61, 0.5000001)]
    [InlineData("Binomial", 1000, 0.02999)]
    [InlineData("Binomial", 1000, 0.03001)]
    [InlineData("Binomial", 1000, 0.97001)]
    [InlineData("Binomial", 1000, 0.96999)]
    [InlineData("Binomial", 1e5, 0.2)]
    [InlineData("Binomial", 1e9, 1e-9)]
    [InlineData("Binomial", 1e9, 2.99e-8)]
    [InlineData("Binomial", 1e9, 3.01e-8)]
    [InlineData("Binomial", 1e9, 0.7)]
    [InlineData("Binomial", 1e15, 1e-14)]
    [InlineData("Binomial", 1e15, 1e-13)]
    [InlineData("Binomial", 4e15, 0.4)]
    [InlineData("Poisson", 0.001)]
    [InlineData("Poisson", 0.99)]
    [InlineData("Poisson", 1.01)]
    [InlineData("Poisson", 29.999)]
    [InlineData("Poisson", 30)]
    [InlineData("Poisson", 500)]
    [InlineData("Poisson", 1e9)]
    [InlineData("Poisson", 1e15)]
    [InlineData("Poisson", 1e20)]
    [InlineData("NegativeBinomial", 0.05, 2)]
    [InlineData("NegativeBinomial", 2.5, 0.01)]
    [InlineData("NegativeBinomial", 30, 0.99)]
    [InlineData("NegativeBinomial", 30, 1)]
    [InlineData("NegativeBinomial", 1000, 1e6)]
    [InlineData("Gamma", 0.001, 1)]
    [InlineData("Gamma", 0.355, 0.01)]
    [InlineData("Gamma", 0.999, 3)]
    [InlineData("Gamma", 1, 3)]
    [InlineData("Gamma", 250, 1)]
    [InlineData("Gamma", 1e18, 1e-18)]
    [InlineData("Beta", 0.001, 0.002)]
    [InlineData("Beta", 0.999, 1)]
    [InlineData("Beta", 2, 0.5)]
    [InlineData("Beta", 30, 500)]
    [InlineData("StudentT", 0.2, 0, 1)]
    [InlineData("StudentT", 1.99, -3, 2)]
    [InlineData("StudentT", 2, -3, 2)]
    [InlineData("StudentT", 100, 0, 1)]
    [InlineData("Normal", 0, 1)]
    [InlineData("Normal", -1e9, 1e-3)]
    [InlineData("LogNormal", 1, 0.01)]
    [InlineData("LogNormal", -2, 30)]
    [InlineData("Uniform", -2, 5)]
    [InlineData("Exponential", 4)]
    [InlineData("Cauchy", 1, 2)]
    [InlineData("Laplace", -1, 3)]
    [InlineData("LogLaplace", 0.5, 0.7)]
    public void Draws_follow_their_distribution(string family, double a, double b = double.NaN, double c = double.NaN)
    {
        double[] arguments = [.. new[] { a, b, c }.Where(double.IsFinite)];
        var kind = Enum.Parse<Family>(family);
        Assert.InRange(PValue(Columns.Sample(kind, arguments, Count, KeyOf(arguments)), kind, arguments), Level, 1);
    }

    [Theory]
    [InlineData(20, 0.1)]
    [InlineData(20, 2)]
    [InlineData(1e9, 1e-8)]
    [InlineData(400, 0.1)]
    public void A_known_hazard_gives_the_draws_of_its_chance(double n, double hazard)
    {
        var p = -SpecialFunctions.Expm1(-hazard);
        Assert.Equal(Columns.Sample(Family.Binomial, [n, p], 5000), Columns.Sample(Family.Binomial, [n, p, hazard], 5000));
    }

    [Theory]
    [InlineData("Poisson", 30, double.NaN, 1.005)]
    [InlineData("Binomial", 1000, 0.02, 1.005)]
    [InlineData("Gamma", 0.355, 1, 1.04)]
    [InlineData("StudentT", 2, 0, 1.1)]
    public void The_test_catches_a_first_argument_that_is_slightly_off(string family, double a, double b, double factor)
    {
        double[] rest = family == "StudentT" ? [b, 1] : double.IsNaN(b) ? [] : [b];
        var kind = Enum.Parse<Family>(family);
        Assert.InRange(PValue(Columns.Sample(kind, [a * factor, .. rest], Count), kind, [a, .. rest]), 0, Level);
    }

    [Fact]
    public void The_test_catches_a_rounded_normal_in_place_of_a_Poisson()
    {
        double[] rounded = [.. Columns.Sample(Family.Normal, [500, Math.Sqrt(500)], 4 * Count).Select(value => Math.Round(value))];
        Assert.InRange(PValue(rounded, Family.Poisson, [500]), 0, Level);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(256)]
    public void Particles_that_share_a_counter_or_a_lane_are_uncorrelated(int apart)
    {
        var u = Columns.Sample(Family.Uniform, [-1, 1], Count);
        Assert.InRange(3 * u.Zip(u.Skip(apart), (a, b) => a * b).Sum() / Math.Sqrt(Count), -4, 4);
    }

    private static ulong KeyOf(double[] arguments) =>
        arguments.Aggregate(1UL, (key, value) => 31 * key + BitConverter.DoubleToUInt64Bits(value));

    private static double PValue(double[] draws, Family family, double[] arguments)
    {
        Assert.DoesNotContain(double.NaN, draws);

        // The classes' ends come from another sample. Those that would leave a class nearly empty are dropped.
        var pilot = Columns.Sample(family, arguments, 10_000, key: 99);
        Array.Sort(pilot);
        var cdf = CdfOf(family, arguments);
        List<double> ends = [], chances = [0];
        foreach (var end in Shares.Select(share => pilot[(int)(share * pilot.Length)]))
        {
            // Below the least normal number, and next to 1, doubles are too coarse to follow a density.
            var fine = family is Family.Gamma or Family.Beta ? Math.Max(end, 1e-300) : end;
            fine = family == Family.Beta ? Math.Min(fine, 1 - 1e-9) : fine;
            if (cdf(fine) is var chance && Math.Min(chance - chances[^1], 1 - chance) * draws.Length >= 10)
            {
                ends.Add(fine);
                chances.Add(chance);
            }
        }

        chances.Add(1);
        var counts = new int[ends.Count + 1];
        double[] sorted = [.. ends];
        foreach (var draw in draws)
        {
            var place = Array.BinarySearch(sorted, draw);
            counts[place >= 0 ? place : ~place]++;
        }

        var expected = chances.Zip(chances.Skip(1), (low, high) => (high - low) * draws.Length);
        var statistic = counts.Zip(expected, (count, mean) => (count - mean) * (count - mean) / mean).Sum();
        return SpecialFunctions.GammaUpperRegularized(ends.Count / 2.0, statistic / 2);
    }

    private static Func<double, double> CdfOf(Family family, double[] arguments)
    {
        var (a, b, c) = (arguments[0], arguments.ElementAtOrDefault(1), arguments.ElementAtOrDefault(2));
        return family switch
        {
            // At these sizes the limits are off by under 1e-5, and MathNet's series no longer converge.
            Family.Binomial when a * b >= 1e8 => x => Normal.CDF(a * b, Math.Sqrt(a * b * (1 - b)), x + 0.5),
            Family.Binomial when b < 1e-7 => x => Poisson.CDF(a * b, x),
            Family.Poisson when a >= 1e8 => x => Normal.CDF(a, Math.Sqrt(a), x + 0.5),
            Family.Gamma when a >= 1e12 => x => Normal.CDF(a * b, Math.Sqrt(a) * b, x),
            Family.Binomial => Summed(k => k > a ? 0 : Binomial.PMF(b, (int)a, k)),
            Family.Poisson => Summed(k => Poisson.PMF(a, k)),
            Family.NegativeBinomial => Summed(k => NegativeBinomial.PMF(b, b / (a + b), k)),
            Family.Gamma => x => Gamma.CDF(a, 1 / b, x),
            Family.Beta => x => Beta.CDF(a, b, x),
            Family.StudentT => x => StudentT.CDF(b, c, a, x),
            Family.Normal => x => Normal.CDF(a, b, x),
            Family.LogNormal => x => LogNormal.CDF(a, b, x),
            Family.Uniform => x => ContinuousUniform.CDF(a, b, x),
            Family.Exponential => x => Exponential.CDF(1 / a, x),
            Family.Laplace => x => Laplace.CDF(a, b, x),
            Family.LogLaplace => x => Laplace.CDF(a, b, Math.Log(x)),
            _ => x => Cauchy.CDF(a, b, x),
        };
    }

    private static Func<double, double> Summed(Func<int, double> chance)
    {
        List<double> sums = [chance(0)];
        return x =>
        {
            while (sums.Count <= x)
            {
                sums.Add(sums[^1] + chance(sums.Count));
            }

            return sums[(int)x];
        };
    }
}
