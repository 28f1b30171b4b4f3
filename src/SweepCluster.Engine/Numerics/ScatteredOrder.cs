namespace SweepCluster.Engine.Numerics;

/// <summary>
/// Visits every number below a count once, in strides of the golden section. Any first few are spread evenly, so a search
/// meets good bounds early wherever they are.
/// </summary>
internal readonly struct ScatteredOrder
{
    private readonly long count;

    public ScatteredOrder(long count)
    {
        this.count = count;
        Stride = Math.Max(1, (long)(count * 0.6180339887498949));
        while (GreatestCommonDivisor(Stride, count) != 1)
        {
            Stride++;
        }
    }

    public long Stride { get; }

    public long this[long turn] => (long)(((Int128)turn * Stride + count / 2) % count);

    private static long GreatestCommonDivisor(long a, long b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);
}
