using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Petab;

public sealed class PriorTests : IDisposable
{
    private readonly PetabFolder problem = new();

    /// <summary>The one measurement is 4 exp(-2 k) with an error of 1, and k lies between 0.01 and 10.</summary>
    [Theory]
    [InlineData("log10", "normal", 1, 0.5)]
    [InlineData("log10", "uniform", 0.1, 2)]
    [InlineData("lin", "logNormal", -1, 0.5)]
    [InlineData("lin", "parameterScaleLaplace", 1, 0.3)]
    [InlineData("log", "logLaplace", 0, 0.3)]
    [InlineData("log10", "parameterScaleNormal", -0.3, 0.2)]
    [InlineData("log10", "parameterScaleLaplace", -0.3, 0.2)]
    public void A_prior_gives_the_posterior_that_quadrature_does(string scale, string type, double a, double b)
    {
        var job = WithPrior(scale, type, $"{a};{b}").Import(nominal: false).Spec.Job;

        var found = Serial.Run(job).Regions[0].Posterior!.Marginals.Single().Mean;

        var (mean, sd) = Moments(k => Density(scale, type, a, b, k) * Math.Exp(-PetabFolder.Normal(4 * Math.Exp(-2 * k), 1)));
        Assert.Equal(mean, found, 0.1 * sd);
    }

    [Theory]
    [InlineData("parameterScaleUniform", "-1;0", 0.1, 1)]
    [InlineData("parameterScaleUniform", "-2;1", 0.01, 10)]
    [InlineData("", "", 0.01, 10)]
    public void A_prior_that_is_flat_on_the_parameters_own_scale_only_sets_its_range(string type, string arguments, double from, double to)
    {
        var k = WithPrior("log10", type, arguments).Import(nominal: false).Spec.Job.Estimate.Single();

        Assert.Equal((null, true), (k.Prior, k.LogScale));
        Assert.Equal([from, to], [k.From, k.To], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void At_the_nominal_values_a_prior_is_no_part_of_the_loss() =>
        Assert.Equal(4 * Math.Exp(-1), WithPrior("log10", "normal", "3;0.1").Observed(), 1e-6);

    public void Dispose() => problem.Dispose();

    /// <summary>Of k itself, up to a factor.</summary>
    private static double Density(string scale, string type, double a, double b, double k)
    {
        var (x, slope) = (type.StartsWith("parameterScale", StringComparison.Ordinal) ? scale : type[..3]) switch
        {
            "log" => (Math.Log(k), 1 / k),
            "log10" => (Math.Log10(k), 1 / k),
            _ => (k, 1),
        };
        return slope * type switch
        {
            "uniform" => x >= a && x <= b ? 1 : 0,
            _ when type.EndsWith("aplace", StringComparison.Ordinal) => Math.Exp(-Math.Abs(x - a) / b),
            _ => Math.Exp(-PetabFolder.Normal(x - a, b)),
        };
    }

    private static (double Mean, double Sd) Moments(Func<double, double> density)
    {
        double[] values = [.. Enumerable.Range(10, 9_990).Select(i => (i + 0.5) / 1_000)];
        double Moment(int power) => values.Sum(k => Math.Pow(k, power) * density(k)) / values.Sum(density);
        return (Moment(1), Math.Sqrt(Moment(2) - (Moment(1) * Moment(1))));
    }

    private PetabFolder WithPrior(string scale, string type, string arguments) => problem.Change(
        "parameters.tsv",
        "estimate\nk|log10|0.01|10|0.5|1",
        $"estimate|objectivePriorType|objectivePriorParameters\nk|{scale}|0.01|10|0.5|1|{type}|{arguments}");
}
