namespace SweepCluster.Engine.Numerics;

/// <summary>Points that stand for a distribution.</summary>
/// <param name="Weights">In any unit. At least one is above 0.</param>
internal sealed record WeightedPoints(IReadOnlyList<double[]> Points, IReadOnlyList<double> Weights)
{
    /// <summary>The effective sample size: how many equally likely points they are worth.</summary>
    public double Effective => Math.Pow(Weights.Sum(), 2) / Weights.Sum(weight => weight * weight);

    /// <summary>The even mixture of some distributions on the same points.</summary>
    public static WeightedPoints Mixture(IReadOnlyList<WeightedPoints> parts)
    {
        var weights = new double[parts[0].Points.Count];
        foreach (var part in parts)
        {
            Vectors.AddTo(weights, 1 / part.Weights.Sum(), [.. part.Weights]);
        }

        return new(parts[0].Points, weights);
    }

    /// <summary>The numbers of so many equally likely items, by systematic resampling.</summary>
    /// <param name="offset">From 0 to 1: where in its equal share of the weight each is taken.</param>
    public static int[] Systematic(IReadOnlyList<double> weights, int count, double offset = 0.5)
    {
        var stride = weights.Sum() / count;
        var chosen = new int[count];
        var item = 0;
        var reached = weights[0];
        for (var i = 0; i < count; i++)
        {
            while (reached < (i + offset) * stride && item < weights.Count - 1)
            {
                item++;
                reached += weights[item];
            }

            chosen[i] = item;
        }

        return chosen;
    }

    /// <summary>So many equally likely points.</summary>
    public double[][] Resample(int count, double offset = 0.5) => Array.ConvertAll(Systematic(Weights, count, offset), i => Points[i]);

    /// <summary>Of two of the points' coordinates.</summary>
    public double Covariance(int a, int b)
    {
        double Mean(Func<double[], double> of) => Points.Zip(Weights, (at, weight) => weight * of(at)).Sum() / Weights.Sum();

        var (meanOfA, meanOfB) = (Mean(at => at[a]), Mean(at => at[b]));
        return Mean(at => (at[a] - meanOfA) * (at[b] - meanOfB));
    }

    /// <summary>The same points, with as few of the greatest weights cut down as make them worth so many equal ones.</summary>
    public WeightedPoints Clipped(int leastEffective)
    {
        var clipped = this;
        foreach (var cap in Weights.Where(weight => weight > 0).OrderDescending())
        {
            clipped = this with { Weights = [.. Weights.Select(weight => Math.Min(weight / cap, 1))] };
            if (clipped.Effective >= leastEffective)
            {
                break;
            }
        }

        return clipped;
    }
}
