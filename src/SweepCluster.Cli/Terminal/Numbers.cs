using SweepCluster.Engine.Jobs;

namespace SweepCluster.Cli.Terminal;

/// <summary>Numbers as a person would say them. The output files hold every digit.</summary>
internal static class Numbers
{
    private static readonly string[] Powers = ["thousand", "million", "billion", "trillion"];

    /// <summary>Such as <c>1 region</c> or <c>3,200 regions</c>.</summary>
    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Such as <c>4 parameters</c>, or <c>3 shared parameters and 1 in each region</c>.</summary>
    public static string Estimated(Job job)
    {
        var shared = job.Regions.Count > 1 ? job.Estimate.Count(one => one.Shared) : 0;
        var own = job.Estimate.Count - shared;
        return shared > 0 && own > 0
            ? $"{Counted(shared, "shared parameter")} and {own:N0} in each region"
            : Counted(job.Estimate.Count, "parameter");
    }

    /// <summary>Three digits and a word, such as <c>73.6 million</c>.</summary>
    public static string Large(double count)
    {
        if (count < 99_999.5)
        {
            return $"{count:N0}";
        }

        var power = 0;
        for (count /= 1000; count >= 999.5 && power < Powers.Length - 1; count /= 1000)
        {
            power++;
        }

        return $"{Rounded(count, 3)} {Powers[power]}";
    }

    /// <summary>Rounds to significant digits, but never the whole part, and uses an exponent only far from 1.</summary>
    public static string Rounded(double value, int digits) => Math.Abs(value) switch
    {
        double.NaN => "-",
        double.PositiveInfinity => value > 0 ? "infinite" : "-infinite",
        var size when size >= Math.Pow(10, digits) - 0.5 && size < 1e12 => $"{value:0}",
        _ => value.ToString($"g{digits}", System.Globalization.CultureInfo.InvariantCulture),
    };

    /// <summary>Rounded down, so that 100 % means finished.</summary>
    public static string Percent(double share) => $"{Math.Floor(share * 100):0} %";

    public static string Duration(double seconds) => seconds switch
    {
        < 9.95 => $"{seconds:0.0} s",
        < 99.5 => $"{seconds:0} s",
        < 99.5 * 60 => $"{seconds / 60:0} min",
        < 48 * 3600 => $"{seconds / 3600:0.#} h",
        _ => $"{seconds / 86400:N0} days",
    };
}
