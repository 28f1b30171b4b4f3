using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Numerics;

/// <summary>The largest eigenvalue of a square matrix that has no entry below 0, given row after row.</summary>
/// <remarks>
/// For any positive vector x it lies between the least and the greatest of (Ax)ᵢ / xᵢ (Collatz and Wielandt), and power iteration
/// usually brings those together. Where it does not, as for a reducible matrix or nearly equal eigenvalues, bisection does: a number λ
/// is above the root exactly if every pivot of λI - A is positive.
/// </remarks>
internal sealed class PerronRoot
{
    /// <summary>Relative to the root.</summary>
    private const double Accuracy = 1e-14;

    /// <summary>How far above the root inverse iteration first works, as a share of it.</summary>
    private const double LeastShift = 1e-10;

    /// <summary>Each shrinks the other eigenvectors by about the shift over their distance from the root.</summary>
    private const int InverseRounds = 3;

    private readonly double[] entries;
    private readonly int size;

    /// <summary>The factors L and U of λI - A for the last λ that was tried.</summary>
    private readonly double[] factors;

    public PerronRoot(double[] entries)
    {
        this.entries = entries;
        size = (int)Math.Sqrt(entries.Length);
        factors = new double[entries.Length];
        Value = Array.TrueForAll(entries, entry => entry >= 0) && double.IsFinite(entries.Sum()) ? Bisect(Iterate()) : double.NaN;
    }

    /// <summary>NaN if an entry is below 0 or not finite.</summary>
    public double Value { get; }

    /// <summary>Its derivative, given those of the entries. Where two eigenvalues tie, it lies between theirs.</summary>
    public double Slope(double[] slopes)
    {
        // Inverse iteration finds the eigenvectors. A long chain of equal eigenvalues overflows it, unless the shift is larger.
        for (var shift = LeastShift; shift < 1 && !double.IsNaN(Value); shift *= 10)
        {
            double[] right = [.. Enumerable.Repeat(1.0, size)];
            double[] left = [.. right];
            var isFactored = IsAbove(Value + shift * (Value > 0 ? Value : 1));
            for (var round = 0; round < InverseRounds && isFactored; round++)
            {
                Solve(right, transposed: false);
                Solve(left, transposed: true);
            }

            var slope = Vectors.Dot(left, Times(slopes, right)) / Vectors.Dot(left, right);
            if (isFactored && double.IsFinite(slope))
            {
                return slope;
            }
        }

        return double.NaN;
    }

    private (double Low, double High) Iterate()
    {
        double[] x = [.. Enumerable.Repeat(1.0, size)];
        var (low, high) = (0.0, double.MaxValue);

        // So many rounds cost a fraction of what bisection does.
        var mostRounds = 100 + 5 * size;
        for (var round = 0; round < mostRounds && high - low > Accuracy * high; round++)
        {
            var next = Times(entries, x);
            var (least, greatest) = (double.MaxValue, 0.0);
            for (var i = 0; i < size; i++)
            {
                (least, greatest) = (Math.Min(least, next[i] / x[i]), Math.Max(greatest, next[i] / x[i]));
            }

            (low, high) = (Math.Max(low, least), Math.Min(high, greatest));

            // Keeping a share of x keeps it positive, and ends the rotation of a periodic matrix.
            Vectors.AddTo(next, high / 8, x);
            x = Normalised(next);
        }

        return (low, high);
    }

    private double Bisect((double Low, double High) bounds)
    {
        var (low, high) = bounds;

        // The upper bound often arrives where the lower cannot, and then one trial is enough.
        var trial = high * (1 - Accuracy / 2);
        while (high - low > Accuracy * high && trial > low && trial < high)
        {
            (low, high) = IsAbove(trial) ? (low, trial) : (trial, high);

            // Halving the bits' difference finds the exponent first, so 64 trials cover every double.
            trial = BitConverter.UInt64BitsToDouble((BitConverter.DoubleToUInt64Bits(low) + BitConverter.DoubleToUInt64Bits(high)) / 2);
        }

        return (low + high) / 2;
    }

    // Zeros are passed over, since an entry that lies on no cycle may overflow without harm.
    private bool IsAbove(double trial)
    {
        Interrupt.Poll();
        for (var i = 0; i < entries.Length; i++)
        {
            factors[i] = (i % (size + 1) == 0 ? trial : 0) - entries[i];
        }

        for (var k = 0; k < size; k++)
        {
            var pivotRow = factors.AsSpan(k * size, size);
            if (!(pivotRow[k] > 0))
            {
                return false;
            }

            for (var i = k + 1; i < size; i++)
            {
                var row = factors.AsSpan(i * size, size);
                var multiple = row[k] /= pivotRow[k];
                for (var j = k + 1; j < size && multiple != 0; j++)
                {
                    row[j] -= pivotRow[j] == 0 ? 0 : multiple * pivotRow[j];
                }
            }
        }

        return true;
    }

    /// <summary>Replaces x by a multiple of (λI - A)⁻¹x, or of that for the transpose. L has ones on its diagonal.</summary>
    private void Solve(double[] x, bool transposed)
    {
        double Factor(int row, int column) => transposed ? factors[column * size + row] : factors[row * size + column];

        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < i; j++)
            {
                x[i] -= Factor(i, j) * x[j];
            }

            x[i] /= transposed ? Factor(i, i) : 1;
        }

        for (var i = size - 1; i >= 0; i--)
        {
            for (var j = i + 1; j < size; j++)
            {
                x[i] -= Factor(i, j) * x[j];
            }

            x[i] /= transposed ? 1 : Factor(i, i);
        }

        Normalised(x);
    }

    private double[] Times(double[] matrix, double[] x)
    {
        var product = new double[size];
        for (var row = 0; row < size; row++)
        {
            product[row] = Vectors.Dot(matrix.AsSpan(row * size, size), x);
        }

        return product;
    }

    /// <summary>Scales x in place to a largest entry of 1. No entry falls to 0.</summary>
    private static double[] Normalised(double[] x)
    {
        var largest = x.Max();
        foreach (ref var entry in x.AsSpan())
        {
            entry = Math.Max(entry / largest, 1e-200);
        }

        return x;
    }
}
