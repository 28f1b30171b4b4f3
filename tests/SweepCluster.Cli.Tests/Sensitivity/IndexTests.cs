using System.Text.Json.Nodes;
using MathNet.Numerics.LinearRegression;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Cli.Tests.Sensitivity;

/// <summary>Problems whose answers are known exactly.</summary>
public sealed class IndexTests
{
    [Fact]
    public void The_Ishigami_problem_gives_its_expected_indices()
    {
        var folder = Repository.SharedPath("sensitivity", "ishigami");
        var expected = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")))!;

        var quantity = SpecFile.Load(Path.Combine(folder, "spec.toml")).Sweep.Run().Sensitivity!.Analyses[0].Quantities[^1];

        Assert.Equal(["a", "b", "c"], quantity.Effects.Select(effect => effect.Parameter));
        foreach (var (name, (first, total), _) in quantity.Effects)
        {
            Assert.Equal((double)expected["first"]![name]!, first.Value, (double)expected["within"]!);
            Assert.Equal((double)expected["total"]![name]!, total.Value, (double)expected["within"]!);
        }

        Assert.Equal([true, true], quantity.Effects.Skip(1).Select(effect => effect.IsNonMonotone));
    }

    [Fact]
    public void Every_problem_with_exact_indices_gives_them_at_any_number_of_samples() => Assert.All(
        IndexCase.All.SelectMany(problem => problem.Run(samples: 9_999)), one => Assert.Equal(one.Truth, one.Estimate.Value, 0.04));

    [Fact]
    public void The_intervals_hold_the_truth_about_as_often_as_they_say()
    {
        var indices = Enumerable.Range(0, 60).SelectMany(seed => IndexCase.Ishigami.Run(samples: 300, seed)).ToList();

        var held = indices.Count(one => one.Estimate.Low <= one.Truth && one.Truth <= one.Estimate.High);

        Assert.InRange((double)held / indices.Count, 0.91, 0.985);
    }

    [Fact]
    public void A_sum_of_every_family_and_of_many_terms_is_shared_out_by_their_variances()
    {
        (string, double)[] families =
        [
            ("Normal(1, 2)", 4), ("Uniform(0, 6)", 3), ("Beta(0.5, 0.5)", 0.125), ("Exponential(2)", 4), ("StudentT(10, 0, 2)", 5),
            ("Laplace(3, 1)", 2), ("LogLaplace(2, 0.1)", Math.Exp(4) * (1 / 0.96 - 1 / (0.99 * 0.99))), ("Binomial(20, 0.3)", 4.2),
            ("Poisson(3)", 3), ("NegativeBinomial(2, 4)", 3), ("Gamma(shape = 2, scale = 1.5)", 4.5), ("Gamma(mean = 9, sd = 2)", 4),
            ("LogNormal(mean = 9, sd = 2)", 4), .. Enumerable.Repeat(("Normal(0, 0.2)", 0.04), 50),
        ];

        var indices = IndexCase.Sum("every family", families).Run(samples: 2_048);

        Assert.All(indices[..63], one => Assert.Equal(one.Truth, one.Estimate.Value, 0.1 * Math.Sqrt(one.Truth)));
        Assert.All(indices[63..], one => Assert.Equal(one.Truth, one.Estimate.Value, 0.2 * one.Truth));
    }

    [Fact]
    public void A_huge_mean_costs_no_digits()
    {
        var shifted = IndexCase.Ishigami with { Formula = $"1e12 + {IndexCase.Ishigami.Formula}" };

        Assert.All(
            IndexCase.Ishigami.Run(5_000).Zip(shifted.Run(5_000)),
            pair => Assert.Equal(pair.Item1.Estimate.High, pair.Item2.Estimate.High, 1e-5));
    }

    [Fact]
    public void A_parameter_without_effect_has_indices_of_exactly_0()
    {
        var effect = Analyse("exp(x0) * x2", "Normal(0, 1)", "Normal(0, 1)", "Normal(0, 1)").Effects[1];

        Assert.Equal(new(new(0, 0, 0), new(0, 0, 0)), effect.Indices);
        Assert.False(effect.IsNonMonotone);
    }

    [Theory]
    [InlineData("3")]
    [InlineData("sin(x0)^2 + cos(x0)^2")]
    public void A_quantity_that_varies_by_no_more_than_rounding_has_no_indices(string formula)
    {
        var quantity = Analyse(formula, "Normal(0, 1)");

        Assert.Equal((1_000, 0), (quantity.Samples, quantity.Sd));
        Assert.Equal((double.NaN, double.NaN), (quantity.Effects[0].Indices.Total.Value, quantity.Effects[0].Prcc));
    }

    [Theory]
    [InlineData("x0^2 + exp(x1) - (x2 > 2)", "yes no no")]
    [InlineData("x0 * x1 + x2^3 / 4", "yes yes no")]
    [InlineData("x0^2 + x1 + Poisson(exp(x2 / 4) * 3)", "yes no no")]
    public void Only_an_effect_that_goes_both_ways_is_marked(string formula, string marks)
    {
        var effects = Analyse(formula, "Normal(0, 1)", "Normal(0, 1)", "Normal(0, 1)").Effects;

        Assert.Equal(marks, string.Join(' ', effects.Select(effect => effect.IsNonMonotone ? "yes" : "no")));
    }

    [Fact]
    public void A_partial_rank_correlation_is_that_of_the_residuals_of_two_regressions()
    {
        var analysis = Run("exp(x0) - x1 + x2 * x0 + log(x0 + 1)", 500, "Normal(0, 1)", "Poisson(2)", "Uniform(0, 1)").Sensitivity!
            .Analyses[0];
        var runs = analysis.Sample.Where(run => double.IsFinite(run.Summaries[^1])).ToList();
        double[][] ranks = [.. Enumerable.Range(0, 3).Select(axis => runs.Select(run => run.Axes[axis].Value).Ranks())];

        foreach (var (input, effect) in analysis.Quantities[^1].Effects.Index())
        {
            double[][] others = [.. runs.Select((_, run) => ranks.Where((_, i) => i != input).Select(rank => rank[run]).ToArray())];
            IEnumerable<double> Residuals(double[] values)
            {
                var fit = MultipleRegression.QR(others, values, intercept: true);
                return values.Select((value, run) => value - fit[1] * others[run][0] - fit[2] * others[run][1]);
            }

            var expected = Correlation.Pearson(Residuals(ranks[input]), Residuals(runs.Select(run => run.Summaries[^1]).Ranks()));
            Assert.Equal(expected, effect.Prcc, 1e-10);
        }
    }

    [Fact]
    public void A_heavy_tail_is_warned_of_and_a_light_one_is_not()
    {
        var warning = Assert.Single(Run("x0", 1_000, "Cauchy(0, 1)").Simulation!.Warnings);

        Assert.Contains("of the variance of the last value of y", warning.Message);
        Assert.Empty(Run("x0", 1_000, "Exponential(1)").Simulation!.Warnings);
    }

    private static SweepResult Run(string formula, int samples, params string[] distributions) =>
        Sweep.Create(new IndexCase("", formula, distributions, [], []).Job(samples)).Run();

    private static QuantitySensitivity Analyse(string formula, params string[] distributions) =>
        Run(formula, 1_000, distributions).Sensitivity!.Analyses[0].Quantities[^1];
}
