namespace SweepCluster.Engine.Language;

/// <summary>The integrals of y f(y) and y² f(y) up to x, for each density f that can be a delay in continuous time.</summary>
/// <remarks>Each takes the arguments of the family's standard form, and then x.</remarks>
internal static class PartialMoments
{
    private const string NormalChance = "normal_cdf((x - mean) / sd)";
    private const string NormalHeight = "sd * exp(-((x - mean) / sd)^2 / 2) / sqrt(2 * pi)";
    private const string UniformEnd = "min(max(x, from), to)";

    private static readonly OrderedDictionary<Family, (string First, string Second)> Texts = new()
    {
        [Family.Gamma] = (
            "shape * scale * gamma_cdf(shape + 1, x / scale)",
            "shape * (shape + 1) * scale^2 * gamma_cdf(shape + 2, x / scale)"),
        [Family.LogNormal] = (
            "exp(meanlog + sdlog^2 / 2) * normal_cdf((log(x) - meanlog) / sdlog - sdlog)",
            "exp(2 * meanlog + 2 * sdlog^2) * normal_cdf((log(x) - meanlog) / sdlog - 2 * sdlog)"),
        [Family.Exponential] = ("mean * gamma_cdf(2, x / mean)", "2 * mean^2 * gamma_cdf(3, x / mean)"),
        [Family.Normal] = (
            $"mean * {NormalChance} - {NormalHeight}",
            $"(mean^2 + sd^2) * {NormalChance} - (mean + x) * {NormalHeight}"),
        [Family.Uniform] = (
            $"({UniformEnd} - from) / (to - from) * ({UniformEnd} + from) / 2",
            $"({UniformEnd} - from) / (to - from) * ({UniformEnd}^2 + {UniformEnd} * from + from^2) / 3"),
    };

    public static IEnumerable<Family> Families => Texts.Keys;

    public static (Function First, Function Second) Of(Distribution standard)
    {
        string[] arguments = [.. standard.Arguments.Select(argument => argument.Name), "x"];
        var (first, second) = Texts[standard.Family];
        return (Function.Parse(first, arguments), Function.Parse(second, arguments));
    }
}
