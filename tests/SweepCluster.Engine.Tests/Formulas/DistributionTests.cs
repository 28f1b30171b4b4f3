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

    private static (Distribution Form, double[] Arguments) Read(string text)
    {
        var formula = FormulaParser.Parse(text, new(Engine.Jobs.JobPart.Prior));
        return (formula.Draws.Single().Distribution, [.. formula.Operands.Select(one => one.Evaluate(x => x, _ => 0, Operations.Apply))]);
    }
}
