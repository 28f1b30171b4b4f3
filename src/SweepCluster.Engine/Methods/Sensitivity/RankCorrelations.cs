using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Partial rank correlations of some parameters with any quantity, over one sample of runs.</summary>
internal sealed class RankCorrelations
{
    /// <summary>The share of a quantity's variance that rounding leaves unexplained when its ranks are those of a parameter.</summary>
    private const double Rounding = 1e-14;

    private readonly double[][] parameters;
    private readonly double[][] ranks;
    private readonly Cholesky correlations;
    private readonly double[] inverseDiagonal;

    /// <param name="parameters">Each one's values over the runs.</param>
    public RankCorrelations(double[][] parameters)
    {
        this.parameters = parameters;
        ranks = Array.ConvertAll(parameters, UnitRanks);
        correlations = new(Matrix.Of(ranks.Length, (row, column) => Vectors.Dot(ranks[row], ranks[column])));
        inverseDiagonal = [.. ranks.Select((_, i) => correlations.Solve([.. ranks.Select((_, other) => other == i ? 1.0 : 0)])[i])];
    }

    /// <summary>For each parameter, over the runs with a finite quantity. NaN where either is constant, or the runs are too few.</summary>
    public double[] With(double[] quantity)
    {
        int[] finite = [.. Enumerable.Range(0, quantity.Length).Where(run => double.IsFinite(quantity[run]))];
        if (finite.Length < parameters.Length + 2 || finite.All(run => quantity[run] == quantity[finite[0]]))
        {
            return Array.ConvertAll(parameters, _ => double.NaN);
        }

        if (finite.Length < quantity.Length)
        {
            var ofFinite = new RankCorrelations([.. parameters.Select(values => Vectors.Pick(values, finite))]);
            return ofFinite.With(Vectors.Pick(quantity, finite));
        }

        // In the regression of the quantity's ranks on all the parameters', prcc = slope / sqrt(slope² + residual × inverse diagonal).
        var own = UnitRanks(quantity);
        var simple = Array.ConvertAll(ranks, rank => Vectors.Dot(rank, own));
        var slopes = correlations.Solve(simple);
        var residual = Math.Max(Rounding, 1 - Vectors.Dot(simple, slopes));
        return [.. slopes.Select((slope, i) => slope / Math.Sqrt(slope * slope + residual * inverseDiagonal[i]))];
    }

    /// <summary>Ranks with a mean of 0 and a length of 1, or all 0 for a constant. Equal values share the mean of their ranks.</summary>
    private static double[] UnitRanks(double[] values)
    {
        double[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, order);
        var ranks = new double[values.Length];
        for (int first = 0, end = 0; first < sorted.Length; first = end)
        {
            while (end < sorted.Length && sorted[end] == sorted[first])
            {
                end++;
            }

            foreach (var run in order.AsSpan(first..end))
            {
                ranks[run] = (first + end - values.Length) / 2.0;
            }
        }

        var length = Vectors.Length(ranks);
        return length == 0 ? ranks : Array.ConvertAll(ranks, rank => rank / length);
    }
}
