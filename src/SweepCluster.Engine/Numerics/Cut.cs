namespace SweepCluster.Engine.Numerics;

/// <summary>The numbers below <paramref name="Count"/>, in pieces of <paramref name="Size"/>. The last may be shorter.</summary>
internal readonly record struct Cut(long Count, long Size)
{
    public long Pieces => (Count + Size - 1) / Size;

    public Piece this[long piece] => new(piece * Size, (int)Math.Min(Size, Count - piece * Size));

    /// <summary>Nearly equal pieces of about <paramref name="size"/>, and never more than <paramref name="most"/>.</summary>
    public static Cut Evenly(long count, double size, int most = 1 << 30)
    {
        var pieces = (long)Math.Max(Math.Ceiling((double)count / most), Math.Round(count / Math.Max(1, size)));
        return new(count, Math.Min(most, (count + pieces - 1) / pieces));
    }
}

internal readonly record struct Piece(long First, int Count)
{
    public long End => First + Count;
}
