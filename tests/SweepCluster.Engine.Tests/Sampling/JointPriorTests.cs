using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Tests.Sampling;

/// <summary>The map from a sampler's coordinates to the values of x in each region, and of the a and b that they share.</summary>
public sealed class JointPriorTests
{
    private const double Inf = double.PositiveInfinity;

    /// <summary>A prior of x with its limits, and the share of it that they keep where a is 1 and b is 2.</summary>
    public static TheoryData<string, double, double, double> Priors { get; } = new()
    {
        { "Normal(a, b)", -Inf, Inf, 1 },
        { "Normal(a, b)", 1, Inf, 0.5 },
        { "Normal(a, b)", 5, Inf, 0.0227501319 },
        { "Normal(a, b)", -Inf, -1, 0.1586552539 },
        { "Normal(a, b)", -1, 3, 0.6826894921 },
        { "Cauchy(a, b)", 1, 3, 0.25 },
        { "StudentT(b + 8, a, 1)", 1, Inf, 0.5 },
        { "Uniform(0, b)", -Inf, Inf, 1 },
        { "Uniform(-a, b)", 0.5, 100, 0.5 },
        { "Beta(a, b)", -Inf, 0.5, 0.75 },
        { "Exponential(b)", 2, Inf, 0.3678794412 },
        { "Gamma(shape = b, scale = a)", -Inf, Inf, 1 },
        { "Gamma(mean = b, sd = a)", -5, Inf, 1 },
        { "LogNormal(meanlog = a, sdlog = b)", -Inf, Inf, 1 },
        { "LogNormal(meanlog = log(a), sdlog = b)", 1, Inf, 0.5 },
        { "LogNormal(meanlog = log(a), sdlog = b)", 0, 1, 0.5 },
        { "LogNormal(mean = b, sd = a)", -1, Inf, 1 },
    };

    [Theory]
    [MemberData(nameof(Priors))]
    public void In_every_form_a_prior_adds_up_to_the_share_that_its_limits_keep(string text, double from, double to, double kept)
    {
        const double Step = 0.02;
        var prior = Pooled(text, from, to, regions: 1);
        foreach (var form in FormsOf(prior))
        {
            // At the origin a and b have their starts, and each a standard normal coordinate.
            var densities = Enumerable.Range(-3000, 6001).Select(i => Math.Exp(Map(prior, [0, 0, i * Step], form).LogDensity));

            Assert.Equal(kept, densities.Sum() * Step * 2 * Math.PI, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void The_gradient_agrees_with_differences_and_the_map_can_be_undone(string text, double from, double to, double _)
    {
        var prior = Pooled(text, from, to, regions: 2);

        Assert.All(FormsOf(prior), form => HasTrueGradient(prior, [0.3, -0.4, 0.7, -1.1], form));
    }

    /// <summary>The draws are those of a normal prior whose spread runs from about 0.1 to 40, beside a measurement of 3.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    [InlineData(10)]
    public void The_adapted_form_takes_the_funnel_out_of_a_posterior_whatever_the_data_say(double precision)
    {
        var prior = Pooled("Normal(a, b)", -Inf, Inf, regions: 1);
        var random = new RandomStream(1);
        double[] Draw(int _)
        {
            var (a, b) = (1 + random.NextNormal(), 2 * Math.Exp(1.5 * random.NextNormal()));
            var total = precision + (1 / (b * b));
            return [a, b, (((a / (b * b)) + (3 * precision)) / total) + (random.NextNormal() / Math.Sqrt(total))];
        }

        var form = prior.Adapt([.. Enumerable.Range(0, 400).Select(Draw)]);

        foreach (var quarter in Enumerable.Range(0, 4000).Select(Draw).OrderBy(values => values[1]).Chunk(1000))
        {
            Assert.InRange(quarter.Average(values => Math.Pow(Invert(prior, values, form)[2], 2)), 0.6, 1.6);
        }
    }

    [Fact]
    public void A_parameter_that_the_data_determine_is_centred()
    {
        var prior = Pooled("Normal(a, b)", -Inf, Inf, regions: 1);
        var random = new RandomStream(1);
        double[] Draw(int _) => [1 + random.NextNormal(), 2 * Math.Exp(0.3 * random.NextNormal()), 3 + (0.01 * random.NextNormal())];

        Assert.Equal(Inf, prior.Adapt([.. Enumerable.Range(0, 100).Select(Draw)])[4]);
    }

    /// <summary>The data measure x - c to within 0.1, and x + z to within 0.01. Each parameter alone is hardly known.</summary>
    [Fact]
    public void A_pooled_parameter_is_measured_given_the_shared_ones_and_a_regions_others_follow_it()
    {
        EstimatedParameter[] others = [new("z", -Inf, Inf) { Prior = "Normal(0, 9)" }, new("c", -9, 9) { Shared = true }];
        var prior = Pooled("Normal(a - 9, b / 20)", -Inf, Inf, regions: 1, others);
        var random = new RandomStream(1);
        double[] Draw(int _)
        {
            var (c, spread) = (0.5 * random.NextNormal(), 0.1 * Math.Exp(1.5 * random.NextNormal()));
            var (centre, total) = (c + (0.1 * random.NextNormal()), 100 + (1 / (spread * spread)));
            var x = (((centre / (spread * spread)) + (100 * c)) / total) + (random.NextNormal() / Math.Sqrt(total));
            return [c, centre + 9, 20 * spread, (0.01 * random.NextNormal()) - x, x];
        }

        var form = prior.Adapt([.. Enumerable.Range(0, 400).Select(Draw)]);

        foreach (var quarter in Enumerable.Range(0, 4000).Select(Draw).OrderBy(values => values[2]).Chunk(1000))
        {
            Assert.InRange(quarter.Average(values => Math.Pow(Invert(prior, values, form)[4], 2)), 0.6, 1.6);
            Assert.InRange(quarter.Average(values => Math.Pow(Invert(prior, values, form)[3] / 0.01, 2)), 0.8, 1.25);
        }

        HasTrueGradient(prior, Invert(prior, Draw(0), form), form);
    }

    /// <summary>The logarithm of a is normal with a deviation of 0.2, so with a further 0.15 that of x has one of 0.25.</summary>
    [Theory]
    [InlineData("LogNormal(meanlog = log(a), sdlog = 0.15)", -Inf, 1.284, 0.8413)]
    [InlineData("Normal(log(a), 0.15)", -Inf, -0.375, 0.0668)]
    [InlineData("Normal(0, 1)", 0, 1, 0.6827)]
    [InlineData("Normal(a - a, 1)", 2, 2.5, 0.7271)]
    public void The_prior_that_is_drawn_is_the_marginal_within_the_limits(string text, double from, double value, double chance)
    {
        var region = PlanOf(text, from, Inf, regions: 1).Regions[0];

        Assert.Equal(chance, new PriorMarginals(region, region.Free, seed: 1, regions: 1).Of(axis: 0)!(value), 0.02);
    }

    private static void HasTrueGradient(JointPrior prior, double[] coordinates, double[] form)
    {
        double[] slopes = [.. coordinates.Select((_, i) => 1.5 - i)];
        double Total(int moved, double by)
        {
            var (logDensity, values, _) = Map(prior, [.. coordinates.Select((one, i) => i == moved ? one + by : one)], form);
            return logDensity + Vectors.Dot(values, slopes);
        }

        var mapped = Map(prior, coordinates, form);
        var gradient = new double[prior.Size];
        prior.Pull(mapped.Tape, [.. slopes], gradient);

        Assert.All(gradient, (slope, i) => Assert.Equal((Total(i, 1e-6) - Total(i, -1e-6)) / 2e-6, slope, 1e-5 * (1 + Math.Abs(slope))));
        Assert.All(Invert(prior, mapped.Values, form), (coordinate, i) => Assert.Equal(coordinates[i], coordinate, 1e-9));
    }

    private static double[] Invert(JointPrior prior, double[] values, double[] form)
    {
        var coordinates = new double[prior.Size];
        prior.Invert(values, form, coordinates);
        return coordinates;
    }

    private static double[][] FormsOf(JointPrior prior)
    {
        double[] centred = [0, 0, 0, 0, Inf, 0, Inf, 0];
        double[] partial = [0, 0, 0, 0, 0.7, -0.2, 0.7, -0.2];
        return [prior.NonCentred(), centred[..prior.FormSize], partial[..prior.FormSize]];
    }

    private static (double LogDensity, double[] Values, double[] Tape) Map(JointPrior prior, double[] coordinates, double[] form)
    {
        var (values, tape) = (new double[prior.Size], new double[prior.TapeSize]);
        return (prior.Map(coordinates, form, values, tape), values, tape);
    }

    private static JointPrior Pooled(string text, double from, double to, int regions, params EstimatedParameter[] others)
    {
        var plan = PlanOf(text, from, to, regions, others);
        return new(plan, plan.Groups[0]);
    }

    private static Plan PlanOf(string text, double from, double to, int regions, params EstimatedParameter[] others)
    {
        static Region RegionOf(int number) => new() { Name = $"{number}", Start = new(2020, 3, 1), Observations = [new(0, 1)] };
        var job = new Job
        {
            Model = new()
            {
                Name = "level",
                Parameters = [new("x"), new("a"), new("b"), new("c", "1"), new("z", "1")],
                States = [],
                Outputs = [new("y", "x * c * z")],
            },
            Estimate =
            [
                .. others,
                new("x", from, to) { Prior = text },
                new("a", -Inf, Inf) { Prior = "LogNormal(meanlog = 0, sdlog = 0.2)", Shared = true },
                new("b", -Inf, Inf) { Prior = "LogNormal(meanlog = log(2), sdlog = 0.2)", Shared = true },
            ],
            Fit = new() { Loss = LossKind.Poisson },
            Regions = [.. Enumerable.Range(0, regions).Select(RegionOf)],
        };
        return new(job, new());
    }
}
