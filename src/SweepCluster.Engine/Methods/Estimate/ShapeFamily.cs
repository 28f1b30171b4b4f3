using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Tries every error shape on some residuals, and weighs each by its restricted likelihood.</summary>
/// <remarks>
/// The correlation matrix has a tridiagonal inverse, so three sums of products serve every correlation. The weekday's effect is six more
/// columns with a ridge of 1. One Cholesky factor then holds both determinants and, last, the generalised sum of squares.
/// </remarks>
internal sealed class ShapeFamily
{
    private const double LeastShareOfPeak = 1e-3;

    private static readonly double[] Powers = [0, 0.5, 1, 1.5, 2];
    private static readonly double[] Correlations = [0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9];

    private readonly Residuals residuals;
    private readonly double[][] basis;
    private readonly double[][] contrasts;
    private readonly double[]? floor;

    /// <param name="used">The observations to learn from.</param>
    public ShapeFamily(Residuals residuals, int[] used)
    {
        this.residuals = residuals;
        Used = used;
        basis = Orthonormal(residuals.Slopes.Select(slopes => Vectors.Pick(slopes, used)));
        contrasts = residuals.Weekdays is { } weekdays
            ? [.. Enumerable.Range(1, 6).Select(day => Array.ConvertAll(used, i => Contrast(day, weekdays[i])))]
            : [];
        if (used.Length < residuals.Count)
        {
            // A count that is expected to be tiny is taken as Poisson, unless it shows otherwise.
            floor = [.. residuals.Values.Select((value, i) => Math.Max(value * value, Math.Abs(residuals.Means[i]) * residuals.CountSizes![i]))];
            Array.ForEach(used, i => floor[i] = 0);
        }
    }

    public int[] Used { get; }

    public Residuals Residuals => residuals;

    /// <summary>The observations, less the directions in which the fit could follow them.</summary>
    public int Freedom => Used.Length - basis.Length;

    /// <summary>The first has equal and independent errors.</summary>
    public IReadOnlyList<ErrorShape> Shapes => field ??= [.. Deviations().SelectMany(Weigh)];

    /// <summary>Helmert's contrasts, which are orthonormal and each add up to 0 over a week.</summary>
    private static double Contrast(int day, int weekday) => (weekday < day ? 1 : weekday == day ? -day : 0) / Math.Sqrt(day * (day + 1));

    private static double[][] Orthonormal(IEnumerable<double[]> columns)
    {
        var found = new List<double[]>();
        foreach (var column in columns)
        {
            var length = Vectors.Length(column);
            foreach (var earlier in found.Concat(found))
            {
                Vectors.AddTo(column, -Vectors.Dot(column, earlier), earlier);
            }

            if (Vectors.Length(column) is var rest && rest > 1e-7 * length)
            {
                found.Add(Array.ConvertAll(column, value => value / rest));
            }
        }

        return [.. found];
    }

    private IEnumerable<double[]> Deviations()
    {
        // The first of a running total's changes holds all that came before.
        var peak = residuals.Means.Skip(residuals.AreChanges ? 1 : 0).Select(Math.Abs).Append(1e-200).Max();
        var shares = Array.ConvertAll(Used, i => Math.Max(Math.Abs(residuals.Means[i]) / peak, LeastShareOfPeak));
        foreach (var power in Powers)
        {
            yield return Array.ConvertAll(shares, share => Math.Pow(share, power / 2));
        }

        if (residuals.Declared is { } declared && Used.Max(i => declared[i]) is var largest && double.IsNormal(largest))
        {
            yield return Array.ConvertAll(Used, i => Math.Max(declared[i] / largest, 1e-6));
        }
    }

    private IEnumerable<ErrorShape> Weigh(double[] deviations)
    {
        var inverse = Array.ConvertAll(deviations, deviation => 1 / deviation);
        double[][] columns =
            [.. contrasts, .. basis.Append(Vectors.Pick(residuals.Values, Used)).Select(column => Vectors.Times(column, inverse))];
        var all = Matrix.Of(columns.Length, (a, b) => Vectors.Dot(columns[a], columns[b]));
        var lagged = Matrix.Of(columns.Length, (a, b) => Vectors.Dot(columns[a].AsSpan(1), columns[b]) + Vectors.Dot(columns[b].AsSpan(1), columns[a]));
        var logDeviations = deviations.Sum(Math.Log);
        var spread = new double[residuals.Count];
        for (var i = 0; i < Used.Length; i++)
        {
            spread[Used[i]] = deviations[i];
        }

        foreach (var rho in Correlations)
        {
            double Product(int a, int b)
            {
                var inner = all[a, b] - columns[a][0] * columns[b][0] - columns[a][^1] * columns[b][^1];
                var ridge = a == b && a < contrasts.Length ? 1 : 0;
                return (all[a, b] + rho * rho * inner - rho * lagged[a, b]) / (1 - rho * rho) + ridge;
            }

            // The columns start after the contrasts, or with them.
            foreach (var first in new[] { contrasts.Length, 0 }.Distinct())
            {
                var size = columns.Length - first;
                var products = Matrix.Of(size, (a, b) => Product(first + a, first + b));
                var factor = new Cholesky(products);
                double Pivot(int i) => Math.Max(factor[i, i], 1e-7 * Math.Sqrt(products[i, i]) + 1e-150);
                var logDeterminants = Enumerable.Range(0, size - 1).Sum(i => Math.Log(Pivot(i)))
                    + logDeviations + 0.5 * (Used.Length - 1) * Math.Log(1 - rho * rho);
                yield return new(spread, rho, first < contrasts.Length ? residuals.Weekdays : null, residuals.AreChanges)
                {
                    Size = Pivot(size - 1) / Math.Sqrt(Freedom),
                    LogWeight = -logDeterminants - Freedom * Math.Log(Pivot(size - 1)),
                    Floor = floor,
                };
            }
        }
    }
}
