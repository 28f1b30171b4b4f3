using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Summarising;

/// <summary>Follows a curve from row to row, and keeps only its highest value and the two beside that.</summary>
internal struct Peak()
{
    private double highest = double.NegativeInfinity;
    private double before, after, latest;
    private int rowOfHighest, rows;
    private bool isFinite = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (value > highest)
        {
            (before, highest, rowOfHighest) = (latest, value, rows);
        }
        else if (rows == rowOfHighest + 1)
        {
            after = value;
        }

        isFinite &= double.IsFinite(value);
        latest = value;
        rows++;
    }

    /// <summary>The curve's greatest value and its first row with that value, or NaN for both if any value was not finite.</summary>
    /// <param name="isSmooth">Whether to look between rows, at the top of the parabola through the highest and its neighbours.</param>
    public readonly (double Value, double Row) Top(bool isSmooth)
    {
        if (!isFinite)
        {
            return (double.NaN, double.NaN);
        }

        if (!isSmooth || rowOfHighest == 0 || rowOfHighest == rows - 1 || after == highest)
        {
            return (highest, rowOfHighest);
        }

        var rise = highest - before;
        var fall = highest - after;
        var offset = (rise - fall) / (2 * (rise + fall));
        return (highest + offset * (rise - fall) / 4, rowOfHighest + offset);
    }
}
