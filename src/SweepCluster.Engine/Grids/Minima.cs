using System.Runtime.CompilerServices;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Grids;

/// <summary>
/// For each entry, the least loss offered and its point. A tie goes to the first point in grid order, so the outcome does not
/// depend on the order of offers or on repeats.
/// </summary>
internal sealed class Minima
{
    // Each point's lower and upper 32 bits. Most grids have no need of the upper.
    private readonly uint[] lowBits;
    private uint[]? highBits;

    // Only a thread's own copy takes offers, and so tracks changes.
    private bool[]? touched;

    public Minima(int entries)
    {
        Losses = new double[entries];
        lowBits = new uint[entries];
        Array.Fill(Losses, double.PositiveInfinity);
    }

    /// <summary>Infinite for an entry that has no point.</summary>
    public double[] Losses { get; }

    public bool Has(int entry) => Losses[entry] < double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long PointOf(int entry) => highBits is null ? lowBits[entry] : ((long)highBits[entry] << 32) | lowBits[entry];

    /// <summary>The most bytes that a message of so many entries takes: for each a gap, a loss, and a point in seven bits a byte.</summary>
    public static long MostBytes(int entries, long combinations) => 32 + (entries * (10 + (long.Log2(combinations) / 7)));

    /// <summary>An equal offer still counts as a change: a tile that runs again must report what its lost result held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int entry, double loss, long point)
    {
        if (TryLower(entry, loss, point))
        {
            touched ??= new bool[Losses.Length];
            touched[entry] = true;
        }
    }

    /// <summary>Takes in what others have found, which is not reported as a change.</summary>
    public void Add(MinimaMessage? message)
    {
        var entry = -1;
        for (var i = 0; i < message?.Gaps.Count; i++)
        {
            entry += message.Gaps[i];
            TryLower(entry, message.Losses[i], message.Points[i]);
        }
    }

    /// <summary>
    /// Notes that others have found a point at least this good for each of some entries. Their points are not known, so each such
    /// loss is put just above the ceiling, where an equal offer still beats it. <see cref="All"/> has no meaning after this.
    /// </summary>
    public void Cap(int first, int count, double ceiling)
    {
        var above = Math.BitIncrement(ceiling);
        foreach (ref var loss in Losses.AsSpan(first, count))
        {
            loss = double.MinNative(loss, above);
        }
    }

    public MinimaMessage All() => Write(Enumerable.Range(0, Losses.Length).Where(Has));

    /// <summary>The same, or null if no entry has a point.</summary>
    public MinimaMessage? AllIfAny() => All() is { Gaps.Count: > 0 } all ? all : null;

    /// <summary>Entry 0, and those from <paramref name="first"/> up to, and without, <paramref name="end"/>.</summary>
    public MinimaMessage BestAnd(int first, int end) =>
        Write(Enumerable.Range(first, end - first).Where(entry => entry > 0).Prepend(0).Where(Has));

    /// <summary>The entries that offers have reached since the last call.</summary>
    public MinimaMessage TakeChanges()
    {
        var changes = Write(Touched());
        touched.AsSpan().Clear();
        return changes;
    }

    public static bool Fits(MinimaMessage? message, int entries, long combinations) => message is null || (
        message.Losses.Count == message.Gaps.Count && message.Points.Count == message.Gaps.Count
        && message.Gaps.All(gap => gap > 0) && message.Gaps.Sum(gap => (long)gap) <= entries
        && message.Losses.All(double.IsFinite) && message.Points.All(point => point >= 0 && point < combinations));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryLower(int entry, double loss, long point)
    {
        if (loss < Losses[entry] || (loss == Losses[entry] && point <= PointOf(entry)))
        {
            Losses[entry] = loss;
            lowBits[entry] = (uint)point;
            if (point > uint.MaxValue || highBits is not null)
            {
                highBits ??= new uint[Losses.Length];
                highBits[entry] = (uint)(point >> 32);
            }

            return true;
        }

        return false;
    }

    private IEnumerable<int> Touched()
    {
        var flags = touched ?? [];
        for (var entry = Array.IndexOf(flags, true); entry >= 0; entry = Array.IndexOf(flags, true, entry + 1))
        {
            yield return entry;
        }
    }

    /// <param name="entries">In rising order. They are counted first, since lists that grow leave as much again in garbage.</param>
    private MinimaMessage Write(IEnumerable<int> entries)
    {
        var count = entries.Count();
        var message = new MinimaMessage { Gaps = { Capacity = count }, Losses = { Capacity = count }, Points = { Capacity = count } };
        var before = -1;
        foreach (var entry in entries)
        {
            message.Gaps.Add(entry - before);
            message.Losses.Add(Losses[entry]);
            message.Points.Add(PointOf(entry));
            before = entry;
        }

        return message;
    }
}
