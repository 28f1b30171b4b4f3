using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Sampling;
using Doubles = System.Numerics.Vector<double>;

namespace SweepCluster.Engine.Tests.Drawing;

/// <summary>Rejection is exact only if the hat lies above every chance and the squeeze below. No sample shows a small breach.</summary>
public sealed class HatTests
{
    private static readonly double[] Means = [.. Enumerable.Range(0, 60).Select(i => CountSampler.LargeMean * Math.Pow(1.0013, i * i))];

    [Fact]
    public void The_Poisson_hat_and_squeeze_enclose_the_chances() => Assert.Equal(0, Means.Sum(mean => Breaches<PoissonLaw>(1, mean, 1)));

    [Fact]
    public void The_published_Poisson_hat_does_not() => Assert.NotEqual(0, Means.Sum(mean => Breaches<PoissonLaw>(1, mean, 1 / 1.01)));

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.2)]
    [InlineData(1e-4)]
    public void The_binomial_hat_and_squeeze_enclose_the_chances(double p) =>
        Assert.Equal(0, Means.Sum(mean => Breaches<BinomialLaw>(Math.Ceiling(mean / p), p, 1)));

    [Fact]
    public void The_full_tests_have_the_exact_chances()
    {
        for (var k = 0; k <= 70; k++)
        {
            AssertHeight<PoissonLaw>(1, 31.5, k, Poisson.PMF(31.5, k) * Math.Sqrt(2 * Math.PI * 31.5));
            AssertHeight<BinomialLaw>(70, 0.45, k, Binomial.PMF(0.45, 70, k) / Binomial.PMF(0.45, 70, 31));
        }
    }

    private static void AssertHeight<TLaw>(double n, double p, double k, double height)
        where TLaw : ICountLaw =>
        Assert.Equal((true, false), (IsUnder<TLaw>(n, p, k, height * (1 - 1e-11)), IsUnder<TLaw>(n, p, k, height * (1 + 1e-11))));

    private static unsafe bool IsUnder<TLaw>(double n, double p, double k, double height)
        where TLaw : ICountLaw
    {
        Doubles ns = new(n), ps = new(p), ks = new(k), logs;
        TLaw.LogChances(1, (double*)&ns, (double*)&ps, (double*)&ks, (double*)&logs);
        return Math.Log(height) <= logs[0];
    }

    private static int Breaches<TLaw>(double n, double p, double lift)
        where TLaw : ICountLaw
    {
        var hat = TLaw.HatFor(new(n), new(p));
        return Enumerable.Range(1, 1999).Select(i => new Doubles(i / 2000.0)).Count(u =>
        {
            var k = hat.Candidate(u)[0];
            var isSqueezed = Lanes.AreAll(hat.IsSqueezed(u, hat.Squeeze));
            return IsUnder<TLaw>(n, p, k, hat.Height(u, new(lift))[0])
                || (isSqueezed && !IsUnder<TLaw>(n, p, k, hat.Height(u, hat.Squeeze)[0]));
        });
    }
}
