using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>The distribution of an uncertain parameter in one scenario, truncated to its limits.</summary>
internal sealed class TruncatedDistribution
{
    private readonly Func<double, double> quantile;
    private readonly double chanceBelow;

    /// <param name="from">It may be infinite, as may <paramref name="to"/>.</param>
    public TruncatedDistribution(Distribution form, double[] arguments, double from, double to)
    {
        quantile = form.Quantiles(arguments);
        Lowest = Math.Max(form.IsDiscrete ? Math.Ceiling(from) : from, form.Lowest.At(arguments));
        Highest = Math.Min(form.IsDiscrete ? Math.Floor(to) : to, form.Highest.At(arguments));
        chanceBelow = form.Cdf(arguments, form.IsDiscrete ? Lowest - 1 : Lowest);
        Mass = form.Cdf(arguments, Highest) - chanceBelow;
        (Least, Greatest) = form.IsDiscrete ? (Lowest, Highest) : (Math.BitIncrement(Lowest), Math.BitDecrement(Highest));
    }

    /// <summary>The lower end of its support.</summary>
    public double Lowest { get; }

    public double Highest { get; }

    /// <summary>The least value that it gives. A continuous one keeps off its ends, so Uniform(0, 1) is always above 0.</summary>
    public double Least { get; }

    public double Greatest { get; }

    /// <summary>The share of the whole distribution that its limits keep.</summary>
    public double Mass { get; }

    /// <param name="chance">Strictly between 0 and 1.</param>
    public double Quantile(double chance) => Math.Max(Least, Math.Min(quantile(chanceBelow + chance * Mass), Greatest));
}
