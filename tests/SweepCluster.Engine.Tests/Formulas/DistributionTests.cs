using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Tests.Formulas;

/// <summary>The table's densities, distribution functions and means are written apart, so each checks the others.</summary>
public sealed class DistributionTests
{
    [Theory]
    [InlineData("Normal(1, 2)")]
    [InlineData("Uniform(-1, 3)")]
    [InlineData("Beta(2, 3.5)")]
    [InlineData("Exponential(3)")]
    [InlineData("Cauchy(1, 2)")]
    [InlineData("StudentT(4, 1, 2)")]
    [InlineData("Gamma(shape = 2.5, scale = 3)")]
    [InlineData("Gamma(mean = 8, sd = 4)")]
    [InlineData("LogNormal(meanlog = 1, sdlog = 0.5)")]
    [InlineData("LogNormal(mean = 5, sd = 2)")]
    public void A_density_is_the_slope_of_its_distribution_function_and_the_quantiles_average_to_the_mean(string text)
    {
        var (form, arguments) = Read(text);

        double[] chances = [.. Enumerable.Range(0, 200).Select(i => (i + 0.5) / 200)];
        var quantiles = Array.ConvertAll(chances, chance => form.Quantile(arguments, chance));

        Assert.Equal(chances, quantiles.Select(x => form.Cdf(arguments, x)), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(form.Mean.At(arguments), quantiles.Average(), 0.02);
        Assert.All(quantiles, x => Assert.Equal(
            (form.Cdf(arguments, x + 1e-4) - form.Cdf(arguments, x - 1e-4)) / 2e-4, Math.Exp(form.LogDensity.At([.. arguments, x])), 1e-4));
    }

    [Theory]
    [InlineData("Binomial(12, 0.3)")]
    [InlineData("Poisson(4)")]
    [InlineData("NegativeBinomial(4, 2.5)")]
    public void The_chances_of_counts_add_up_to_their_distribution_function_and_give_the_mean(string text)
    {
        var (form, arguments) = Read(text);

        var counts = Enumerable.Range(0, 100).Where(count => count <= form.Highest.At(arguments));
        double[] chances = [.. counts.Select(count => Math.Exp(form.LogDensity.At([.. arguments, count])))];

        Assert.All(counts, count => Assert.Equal(chances[..(count + 1)].Sum(), form.Cdf(arguments, count + 0.5), 1e-10));
        Assert.Equal(form.Mean.At(arguments), counts.Sum(count => count * chances[count]), 1e-9);
        Assert.Equal(3, form.Quantile(arguments, chances[..4].Sum() - 1e-6));
    }

    [Theory]
    [InlineData("Normal(1, 2)", 1e-10, -11.72268180481)]
    [InlineData("Exponential(3)", 1e-10, 3.00000000015e-10)]
    [InlineData("Cauchy(1, 2)", 0.3, -0.4530850560107)]
    [InlineData("Laplace(1, 2)", 0.9, 4.218875824868)]
    [InlineData("Gamma(shape = 0.05, scale = 2)", 0.01, 1.168926411457e-40)]
    [InlineData("Gamma(shape = 0.05, scale = 2)", 0.999999, 17.39372533579)]
    [InlineData("Gamma(shape = 50000, scale = 1)", 1e-10, 48590.68990903)]
    [InlineData("Gamma(shape = 50000, scale = 1)", 0.7, 50117.0174136)]
    [InlineData("Beta(0.1, 0.2)", 0.01, 4.398874754194e-19)]
    [InlineData("Beta(0.1, 0.2)", 0.6, 0.2222212917127)]
    [InlineData("Beta(2, 1000000)", 1e-09, 4.472200386833e-11)]
    [InlineData("Beta(2, 1000000)", 0.999, 9.233366231963e-06)]
    [InlineData("Beta(30000, 70000)", 0.5, 0.2999986666619)]
    [InlineData("StudentT(1, 0, 1)", 1e-05, -31830.98860775)]
    [InlineData("StudentT(1, 0, 1)", 0.5001, 0.0003141592756945)]
    [InlineData("StudentT(300, 0, 1)", 0.975, 1.967903011261)]
    [InlineData("Binomial(1000000, 0.3)", 0.4, 299884)]
    [InlineData("Binomial(1000000, 0.3)", 1e-09, 297254)]
    [InlineData("Poisson(0.01)", 0.5, 0)]
    [InlineData("Poisson(0.01)", 0.9999999, 3)]
    [InlineData("NegativeBinomial(1000, 0.1)", 0.2, 0)]
    [InlineData("NegativeBinomial(1000, 0.1)", 0.9999, 53165)]
    public void A_quantile_is_that_of_SciPy_at_extreme_shapes_and_in_far_tails(string text, double chance, double expected)
    {
        var (form, arguments) = Read(text);

        Assert.Equal(expected, form.Quantile(arguments, chance), 1e-9 * Math.Abs(expected));
    }

    [Fact]
    public void The_quantiles_of_any_shape_invert_the_distribution_function()
    {
        var random = new Random(1);
        double Shape() => Math.Pow(10, 5 * random.NextDouble() - 0.7);

        for (var trial = 0; trial < 1_000; trial++)
        {
            var tail = Math.Pow(10, -9 * random.NextDouble()) / 2;
            var chance = trial % 2 == 0 ? tail : 1 - tail;
            (Distribution, double[])[] forms =
                [(Distributions.Gamma, [Shape(), 1]), (Distributions.Beta, [Shape(), Shape()]), (Distributions.StudentT, [Shape(), 0, 1])];
            foreach (var (form, arguments) in forms)
            {
                var x = form.Quantile(arguments, chance);
                var slack = 1e-6 * Math.Abs(x);
                Assert.InRange(chance, form.Cdf(arguments, x - slack) - 1e-6 * tail, form.Cdf(arguments, x + slack) + 1e-6 * tail);
            }
        }
    }

    private static (Distribution Form, double[] Arguments) Read(string text)
    {
        var formula = FormulaParser.Parse(text, new(Engine.Jobs.JobPart.Prior));
        return (formula.Draws.Single().Distribution, [.. formula.Operands.Select(one => one.Evaluate(x => x, _ => 0, Operations.Apply))]);
    }
}
