using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>The sums over some points of a design from which one summary's indices follow.</summary>
/// <remarks>
/// Below, a and b are the summary in a point's runs A and B, and m that in the mixed run of an input. All are measured from an origin
/// that is one of their values, so that a large mean costs no digits.
/// </remarks>
/// <param name="values">It changes them in place.</param>
internal sealed class IndexSums(double[] values)
{
    private const int Points = 0, Origin = 1, Least = 2, Greatest = 3, SumA = 4, SquaresA = 5, SumB = 6, SquaresB = 7, OfAll = 8;

    // For each input: m - a, its square, that square again where m - a and the input's change have opposite signs, b (m - a), and m².
    private const int Change = 0, SquaredChange = 1, Falling = 2, Product = 3, SquaresM = 4, OfInput = 5;

    public double[] Values => values;

    public long Count => (long)values[Points];

    public double Mean => values[Origin] + (values[SumA] + values[SumB]) / (2 * Count);

    /// <summary>Of the runs A and B together.</summary>
    public double Sd => Math.Sqrt(Scatter(values[SumA] + values[SumB], values[SquaresA] + values[SquaresB]) / (2 * Count - 1));

    /// <summary>How far the farthest of those runs is from the mean.</summary>
    public double Farthest => Math.Max(values[Greatest] - Mean, Mean - values[Least]);

    public static int LengthFor(int inputs) => OfAll + OfInput * inputs;

    /// <summary>Those of all the parts together, added in their order.</summary>
    public static IndexSums Total(IEnumerable<IndexSums> parts, int inputs)
    {
        var total = new IndexSums(new double[LengthFor(inputs)]);
        foreach (var part in parts)
        {
            total.Add(part);
        }

        return total;
    }

    /// <summary>Adds a point, unless one of its runs has no finite value.</summary>
    /// <param name="runs">a, b, and then each input's m.</param>
    /// <param name="rises">For each input, whether it is higher in B than in A.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> runs, ReadOnlySpan<bool> rises)
    {
        foreach (var value in runs)
        {
            if (!double.IsFinite(value))
            {
                return;
            }
        }

        if (Count == 0)
        {
            values[Origin] = values[Least] = values[Greatest] = runs[0];
        }

        var a = runs[0] - values[Origin];
        var b = runs[1] - values[Origin];
        values[Points]++;
        values[Least] = Math.Min(values[Least], Math.Min(runs[0], runs[1]));
        values[Greatest] = Math.Max(values[Greatest], Math.Max(runs[0], runs[1]));
        values[SumA] += a;
        values[SquaresA] += a * a;
        values[SumB] += b;
        values[SquaresB] += b * b;
        for (var input = 0; input < rises.Length; input++)
        {
            var sums = Of(input);
            var m = runs[2 + input] - values[Origin];
            var change = runs[2 + input] - runs[0];
            sums[Change] += change;
            sums[SquaredChange] += change * change;
            sums[Falling] += (change > 0) == rises[input] ? 0 : change * change;
            sums[Product] += b * change;
            sums[SquaresM] += m * m;
        }
    }

    /// <summary>Adds other points, whose sums are moved to this origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(IndexSums other)
    {
        var theirs = other.Values;
        if (Count == 0 || other.Count == 0)
        {
            (Count == 0 ? theirs : values).CopyTo(values, 0);
            return;
        }

        var shift = theirs[Origin] - values[Origin];
        double Moved(double squares, double sum) => squares + shift * (2 * sum + other.Count * shift);

        values[Points] += other.Count;
        values[Least] = Math.Min(values[Least], theirs[Least]);
        values[Greatest] = Math.Max(values[Greatest], theirs[Greatest]);
        values[SumA] += theirs[SumA] + other.Count * shift;
        values[SquaresA] += Moved(theirs[SquaresA], theirs[SumA]);
        values[SumB] += theirs[SumB] + other.Count * shift;
        values[SquaresB] += Moved(theirs[SquaresB], theirs[SumB]);
        for (var input = 0; LengthFor(input) < values.Length; input++)
        {
            var sums = Of(input);
            var added = other.Of(input);
            sums[Change] += added[Change];
            sums[SquaredChange] += added[SquaredChange];
            sums[Falling] += added[Falling];
            sums[Product] += added[Product] + shift * added[Change];
            sums[SquaresM] += Moved(added[SquaresM], theirs[SumA] + added[Change]);
        }
    }

    /// <summary>Saltelli's (2010) mean of (b - mean)(m - a), over the variance of b and m together.</summary>
    public double First(int input)
    {
        var sums = Of(input);
        var sum = values[SumB] + values[SumA] + sums[Change];
        return Share(sums[Product] - sum / (2 * Count) * sums[Change], Scatter(sum, values[SquaresB] + sums[SquaresM]) / 2);
    }

    /// <summary>Jansen's mean of (m - a)² / 2, over the variance of a and m together.</summary>
    public double Total(int input)
    {
        var sums = Of(input);
        return Share(sums[SquaredChange], Scatter(2 * values[SumA] + sums[Change], values[SquaresA] + sums[SquaresM]));
    }

    /// <summary>The sums of (m - a)² where the summary moves with the input, and where it moves against it.</summary>
    public (double Rising, double Falling) SquaredChanges(int input) => (Of(input)[SquaredChange] - Of(input)[Falling], Of(input)[Falling]);

    private static double Share(double part, double whole) => whole == 0 ? 0 : part / whole;

    /// <summary>The sum of squares about the mean, of two runs at each point.</summary>
    private double Scatter(double sum, double squares) => Math.Max(0, squares - sum / (2 * Count) * sum);

    private Span<double> Of(int input) => values.AsSpan(LengthFor(input), OfInput);
}
