using SweepCluster.Engine.Language;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>One summary's indices, with intervals from the jackknife over its replicates.</summary>
internal sealed class IndexEstimates
{
    /// <summary>The share of its squared changes that must go each way for an effect not to count as monotone.</summary>
    private const double LeastEachWay = 0.05;

    /// <summary>An effect with a smaller total index may be mere error of integration, and its direction does not matter.</summary>
    private const double LeastEffect = 0.01;

    /// <summary>A run so many standard deviations from the mean, with such a share of the variance, marks a heavy tail.</summary>
    private const double FarOut = 10, LargeShare = 0.1;

    private static readonly SobolIndex Undefined = new(double.NaN, double.NaN, double.NaN);

    private readonly DesignLayout layout;
    private readonly IndexSums[] leftOut;
    private readonly double studentT;

    /// <param name="steps">Of a run. Each adds its rounding to a constant such as the population.</param>
    public IndexEstimates(IEnumerable<IndexSums> replicates, DesignLayout layout, long steps)
    {
        this.layout = layout;
        IndexSums[] used = [.. replicates.Where(sums => sums.Count > 0)];
        All = IndexSums.Total(used, layout.Inputs);
        leftOut = Array.ConvertAll(used, one => IndexSums.Total(used.Where(other => other != one), layout.Inputs));
        studentT = used.Length < 2 ? double.NaN : Distributions.StudentT.Quantile([used.Length - 1, 0, 1], (1 + layout.Options.Level) / 2);
        var rounding = (Math.BitIncrement(1.0) - 1) * (4 + 2 * Math.Sqrt(steps));
        IsConstant = All.Count > 0 && (All.Sd > 0 ? All.Sd : All.Farthest) <= rounding * Math.Abs(All.Mean);
    }

    public IndexSums All { get; }

    /// <summary>Whether it varies by no more than rounding.</summary>
    public bool IsConstant { get; }

    /// <summary>The parameters that seldom differ between runs A and B, so that nothing bounds their indices.</summary>
    public required IReadOnlySet<string> Rare { get; init; }

    /// <summary>The parameters on which nothing depends.</summary>
    public required IReadOnlySet<string> Unused { get; init; }

    /// <summary>The share of the variance that the farthest run makes.</summary>
    public double ShareOfFarthest => Math.Pow(All.Farthest / Sd, 2) / (2 * All.Count - 1);

    public bool HasHeavyTail => !IsConstant && All.Farthest > FarOut * Sd && ShareOfFarthest > LargeShare;

    /// <summary>NaN where the squares overflow or underflow.</summary>
    private double Sd => IsConstant ? 0 : All.Sd is > 0 and < double.PositiveInfinity ? All.Sd : double.NaN;

    private bool HasChance => layout.Inputs > layout.Options.Parameters.Count;

    /// <param name="prccs">One for each parameter.</param>
    public QuantitySensitivity Describe(SummaryColumn column, RunSpread spread, double[] prccs)
    {
        ParameterEffect[] effects = [.. layout.Options.Parameters.Select((one, input) => EffectOf(one.Name, input, prccs[input]))];
        var (mean, sd) = All.Count == 0 ? (double.NaN, double.NaN) : (All.Mean, Sd);
        return new(column, All.Count, mean, sd, spread, effects)
        {
            Chance = HasChance ? IndicesOf(layout.Inputs - 1) : null,
            IsSuspect = HasHeavyTail || Rare.Count > 0,
        };
    }

    private ParameterEffect EffectOf(string parameter, int input, double prcc)
    {
        var indices = IndicesOf(input, isBounded: !Rare.Contains(parameter));
        return new(parameter, indices, IsConstant ? double.NaN : prcc)
        {
            IsNonMonotone = GoesBothWays(input, indices, prcc),
            IsUnused = Unused.Contains(parameter),
        };
    }

    private SobolIndices IndicesOf(int input, bool isBounded = true) =>
        new(Estimate(sums => sums.First(input), isBounded), Estimate(sums => sums.Total(input), isBounded));

    /// <summary>A share lies from 0 to 1, so an estimate beyond is moved there with its interval, and the interval is then cut.</summary>
    private SobolIndex Estimate(Func<IndexSums, double> index, bool isBounded)
    {
        if (All.Count == 0 || !(Sd > 0))
        {
            return Undefined;
        }

        var value = Math.Clamp(index(All), 0, 1) + 0.0;
        if (leftOut.Length < 2 || !isBounded)
        {
            return new(value, 0, 1);
        }

        var others = Array.ConvertAll(leftOut, sums => index(sums));
        var mean = others.Average();
        var margin = studentT * Math.Sqrt((others.Length - 1) * others.Average(other => (other - mean) * (other - mean)));
        return new(value, Math.Max(0, value - margin), Math.Min(1, value + margin));
    }

    /// <summary>Run A and a mixed run differ in one input alone, so the sign of their difference is that of its effect.</summary>
    private bool GoesBothWays(int input, SobolIndices indices, double prcc)
    {
        var (rising, falling) = All.SquaredChanges(input);
        var beyondLeast = Math.Min(rising, falling) - LeastEachWay * (rising + falling);
        if (!(indices.Total.Value >= LeastEffect && beyondLeast > 0))
        {
            return false;
        }

        if (!HasChance)
        {
            return true;
        }

        // Any change sends a random run another way, which adds up to half of chance's own squared changes to each side. So the lesser
        // side must be beyond that, or else the parameter's own effect must be far larger than its rank correlation says.
        var ofChance = All.SquaredChanges(layout.Inputs - 1);
        return beyondLeast > (ofChance.Rising + ofChance.Falling) / 2 || prcc * prcc < indices.First.Low / 2 - LeastEffect;
    }
}
