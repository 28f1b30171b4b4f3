using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Language;

/// <summary>The one table of distributions, which serves draws, priors, delays and designs.</summary>
internal static class Distributions
{
    private static readonly Bound NotNegative = new(Operation.GreaterOrEqual, 0);
    private static readonly Bound Positive = new(Operation.Greater, 0);
    private static readonly (string, string) FromZero = ("0", "1 / 0");

    public static Distribution Normal { get; } = new(
        Family.Normal,
        [new("mean"), new("sd", NotNegative)],
        mean: "mean",
        logDensity: "-0.5 * ((x - mean) / sd)^2 - log(sd) - 0.5 * log(2 * pi)",
        cumulative: "normal_cdf((x - mean) / sd)",
        quantile: (a, chance) => a[0] + a[1] * InverseCumulative.Normal(chance));

    public static Distribution Uniform { get; } = new(
        Family.Uniform,
        [new("from"), new("to")],
        mean: "(from + to) / 2",
        logDensity: "-log(to - from)",
        cumulative: "(x - from) / (to - from)",
        quantile: (a, chance) => a[0] + (a[1] - a[0]) * chance)
    { Limits = ("from", "to") };

    public static Distribution Beta { get; } = new(
        Family.Beta,
        [new("a", Positive), new("b", Positive)],
        mean: "a / (a + b)",
        logDensity: "(a - 1) * log(x) + (b - 1) * log(1 - x) + log_gamma(a + b) - log_gamma(a) - log_gamma(b)",
        cumulative: "beta_cdf(a, b, x)",
        quantile: (a, chance) => InverseCumulative.Beta(a[0], a[1], chance))
    { Limits = ("0", "1") };

    public static Distribution Exponential { get; } = new(
        Family.Exponential,
        [new("mean", NotNegative)],
        mean: "mean",
        logDensity: "-x / mean - log(mean)",
        cumulative: "1 - exp(-x / mean)",
        quantile: (a, chance) => a[0] * InverseCumulative.Exponential(chance))
    { Limits = FromZero };

    public static Distribution Cauchy { get; } = new(
        Family.Cauchy,
        [new("centre"), new("scale", NotNegative)],
        mean: "centre",
        logDensity: "-log(1 + ((x - centre) / scale)^2) - log(pi * scale)",
        cumulative: "0.5 + atan((x - centre) / scale) / pi",
        quantile: (a, chance) => a[0] + a[1] * InverseCumulative.Cauchy(chance));

    public static Distribution StudentT { get; } = new(
        Family.StudentT,
        [new("freedom", Positive), new("centre"), new("scale", NotNegative)],
        mean: "centre",
        logDensity: "-(freedom + 1) / 2 * log(1 + ((x - centre) / scale)^2 / freedom)"
            + " + log_gamma((freedom + 1) / 2) - log_gamma(freedom / 2) - 0.5 * log(pi * freedom) - log(scale)",
        cumulative: "(x > centre) + (0.5 - (x > centre)) * beta_cdf(freedom / 2, 0.5, freedom / (freedom + ((x - centre) / scale)^2))",
        quantile: (a, chance) => a[1] + a[2] * InverseCumulative.StudentT(a[0], chance));

    /// <summary>A draw takes the whole part of n.</summary>
    public static Distribution Binomial { get; } = new(
        Family.Binomial,
        [new("n", NotNegative), new("p", NotNegative, new(Operation.LessOrEqual, 1))],
        mean: "n * p",
        logDensity: "if(x, x * log(p), 0) + if(n - x, (n - x) * log(1 - p), 0)"
            + " + log_gamma(n + 1) - log_gamma(x + 1) - log_gamma(n - x + 1)",
        cumulative: "beta_cdf(floor(n) - floor(x), floor(x) + 1, 1 - p)",
        quantile: (a, chance) => NearlyNormal(a[0] * a[1], a[0] * a[1] * (1 - a[1]), chance))
    { Limits = ("0", "floor(n)") };

    public static Distribution Poisson { get; } = new(
        Family.Poisson,
        [new("mean", NotNegative)],
        mean: "mean",
        logDensity: "x * log(mean) - mean - log_gamma(x + 1)",
        cumulative: "1 - gamma_cdf(floor(x) + 1, mean)",
        quantile: (a, chance) => NearlyNormal(a[0], a[0], chance))
    { Limits = FromZero };

    /// <summary>The variance is mean + mean² / dispersion.</summary>
    public static Distribution NegativeBinomial { get; } = new(
        Family.NegativeBinomial,
        [new("mean", NotNegative), new("dispersion", Positive)],
        mean: "mean",
        logDensity: "x * log(mean / (mean + dispersion)) - dispersion * log(1 + mean / dispersion)"
            + " + log_gamma(x + dispersion) - log_gamma(dispersion) - log_gamma(x + 1)",
        cumulative: "beta_cdf(dispersion, floor(x) + 1, dispersion / (mean + dispersion))",
        quantile: (a, chance) => NearlyNormal(a[0], a[0] + a[0] * a[0] / a[1], chance))
    { Limits = FromZero };

    public static Distribution Gamma { get; } = new(
        Family.Gamma,
        [new("shape", NotNegative), new("scale", NotNegative)],
        mean: "shape * scale",
        logDensity: "(shape - 1) * log(x) - x / scale - shape * log(scale) - log_gamma(shape)",
        cumulative: "gamma_cdf(shape, x / scale)",
        quantile: (a, chance) => a[1] * InverseCumulative.Gamma(a[0], chance))
    { Limits = FromZero };

    public static Distribution LogNormal { get; } = new(
        Family.LogNormal,
        [new("meanlog"), new("sdlog", NotNegative)],
        mean: "exp(meanlog + sdlog^2 / 2)",
        logDensity: "-0.5 * ((log(x) - meanlog) / sdlog)^2 - log(x) - log(sdlog) - 0.5 * log(2 * pi)",
        cumulative: "normal_cdf((log(x) - meanlog) / sdlog)",
        quantile: (a, chance) => Math.Exp(a[0] + a[1] * InverseCumulative.Normal(chance)))
    { Limits = FromZero };

    public static Distribution Laplace { get; } = new(
        Family.Laplace,
        [new("centre"), new("scale", NotNegative)],
        mean: "centre",
        logDensity: "-abs(x - centre) / scale - log(2 * scale)",
        cumulative: "if(x < centre, exp((x - centre) / scale) / 2, 1 - exp((centre - x) / scale) / 2)",
        quantile: (a, chance) => a[0] + a[1] * InverseCumulative.Laplace(chance));

    /// <summary>Its logarithm has the Laplace distribution.</summary>
    public static Distribution LogLaplace { get; } = new(
        Family.LogLaplace,
        [new("centre"), new("scale", NotNegative)],
        mean: "exp(centre) / if(scale < 1, 1 - scale^2, 1)",
        logDensity: "-abs(log(x) - centre) / scale - log(2 * scale * x)",
        cumulative: "if(log(x) < centre, exp((log(x) - centre) / scale) / 2, 1 - exp((centre - log(x)) / scale) / 2)",
        quantile: (a, chance) => Math.Exp(a[0] + a[1] * InverseCumulative.Laplace(chance)))
    { Limits = FromZero };

    public static IReadOnlyList<Distribution> All { get; } =
    [
        Normal, Uniform, Beta, Exponential, Cauchy, StudentT, Laplace, LogLaplace, Binomial, Poisson, NegativeBinomial,
        Gamma,

        // With an sd of 0, a shape of 2^110 gives the mean itself.
        new(
            Gamma,
            [new("mean", NotNegative), new("sd", NotNegative)],
            "if(sd, (mean / sd)^2, 2^110)",
            "if(sd, if(mean, sd^2 / mean, 0), mean / 2^110)"),
        LogNormal,
        new(
            LogNormal,
            [new("mean", Positive), new("sd", NotNegative)],
            "log(mean) - log(1 + (sd / mean)^2) / 2",
            "sqrt(log(1 + (sd / mean)^2))"),
    ];

    /// <summary>The forms of the family with a name, the standard one first. None if no family has it.</summary>
    public static IReadOnlyList<Distribution> Named(string name) => [.. All.Where(form => form.Name == name)];

    private static double NearlyNormal(double mean, double variance, double chance) =>
        mean + Math.Sqrt(variance) * InverseCumulative.Normal(chance);
}
