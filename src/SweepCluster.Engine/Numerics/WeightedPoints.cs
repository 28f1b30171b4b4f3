namespace SweepCluster.Engine.Numerics;

/// <summary>Points that stand for a distribution.</summary>
/// <param name="Weights">In any unit. At least one is above 0.</param>
internal sealed record WeightedPoints(IReadOnlyList<double[]> Points, IReadOnlyList<double> Weights)
{
    /// <summary>The effective sample size: how many equally likely points they are worth.</summary>
    public double Effective => Math.Pow(Weights.Sum(), 2) / Weights.Sum(weight => weight * weight);

    /// <summary>So many equally likely points, by systematic resampling.</summary>
    public double[][] Resample(int count)
    {
        var stride = Weights.Sum() / count;
        var chosen = new double[count][];
        var point = 0;
        var reached = Weights[0];
        for (var i = 0; i < count; i++)
        {
            while (reached < (i + 0.5) * stride && point < Points.Count - 1)
            {
                point++;
                reached += Weights[point];
            }

            chosen[i] = Points[point];
        }

        return chosen;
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
