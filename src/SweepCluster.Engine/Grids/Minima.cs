using System.Runtime.CompilerServices;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Grids;

/// <summary>
/// For each entry, the least loss offered and its point. A tie goes to the first point in grid order, so the outcome does not
/// depend on the order of offers or on repeats.
/// </summary>
internal sealed class Minima
{
    private readonly long[] points;
    private readonly bool[] touched;

    public Minima(int entries)
    {
        Losses = new double[entries];
        points = new long[entries];
        touched = new bool[entries];
        Array.Fill(Losses, double.PositiveInfinity);
    }

    /// <summary>Infinite for an entry that has no point.</summary>
    public double[] Losses { get; }

    public bool Has(int entry) => Losses[entry] < double.PositiveInfinity;

    public long PointOf(int entry) => points[entry];

    /// <summary>An equal offer still counts as a change: a tile that runs again must report what its lost result held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int entry, double loss, long point)
    {
        if (Lower(entry, loss, point))
        {
            touched[entry] = true;
        }
    }

    /// <summary>Takes in what others have found, which is not reported as a change.</summary>
    public void Add(MinimaMessage? message)
    {
        for (int i = 0, entry = -1; i < message?.Gaps.Count; i++)
        {
            entry += message.Gaps[i];
            Lower(entry, message.Losses[i], message.Points[i]);
        }
    }

    public MinimaMessage All() => Write(onlyChanged: false);

    /// <summary>The entries that offers have reached since the last call.</summary>
    public MinimaMessage TakeChanges()
    {
        var changes = Write(onlyChanged: true);
        Array.Clear(touched);
        return changes;
    }

    public static bool Fits(MinimaMessage? message, int entries, long combinations) => message is null || (
        message.Losses.Count == message.Gaps.Count && message.Points.Count == message.Gaps.Count
        && message.Gaps.All(gap => gap > 0) && message.Gaps.Sum(gap => (long)gap) <= entries
        && message.Losses.All(double.IsFinite) && message.Points.All(point => point >= 0 && point < combinations));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Lower(int entry, double loss, long point)
    {
        if (loss < Losses[entry] || (loss == Losses[entry] && point <= points[entry]))
        {
            Losses[entry] = loss;
            points[entry] = point;
            return true;
        }

        return false;
    }

    private MinimaMessage Write(bool onlyChanged)
    {
        var message = new MinimaMessage();
        for (int entry = 0, before = -1; entry < Losses.Length; entry++)
        {
            if (onlyChanged ? touched[entry] : Has(entry))
            {
                message.Gaps.Add(entry - before);
                message.Losses.Add(Losses[entry]);
                message.Points.Add(points[entry]);
                before = entry;
            }
        }

        return message;
    }
}
