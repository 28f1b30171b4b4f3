namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Points that stand for a distribution.</summary>
/// <param name="Weights">In any unit. At least one is above 0.</param>
internal sealed record WeightedPoints(IReadOnlyList<double[]> Points, IReadOnlyList<double> Weights)
{
    public double Effective => Likelihoods.Effective(Weights);

    /// <summary>So many equally likely points, by systematic resampling.</summary>
    public double[][] Resample(int count)
    {
        var stride = Weights.Sum() / count;
        var chosen = new double[count][];
        var (point, reached) = (0, Weights[0]);
        for (var i = 0; i < count; i++)
        {
            while (reached < (i + 0.5) * stride && point < Points.Count - 1)
            {
                reached += Weights[++point];
            }

            chosen[i] = Points[point];
        }

        return chosen;
    }

    /// <summary>The same points, with as few of the greatest weights cut down as make them worth so many equal ones.</summary>
    public WeightedPoints Clipped(int leastEffective) => Weights.Where(weight => weight > 0).OrderDescending().Take(leastEffective)
        .Select(most => this with { Weights = [.. Weights.Select(weight => Math.Min(weight / most, 1))] })
        .Aggregate((kept, next) => kept.Effective >= leastEffective ? kept : next);
}
