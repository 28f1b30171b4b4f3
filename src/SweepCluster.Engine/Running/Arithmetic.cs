using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Running;

/// <summary>Tells apart builds and machines that would compute other numbers, or number their tiles otherwise.</summary>
internal static class Arithmetic
{
    /// <summary>Raise it with any change to the tiles or to a digit of a tally. A test holds a sample of both to each number.</summary>
    public const int Revision = 1;

    public static string Fingerprint { get; } = $"{Revision}-{ProbeLibrary():x16}";

    // Addition, multiplication, division and roots are the same everywhere. These functions differ between C libraries.
    private static ulong ProbeLibrary()
    {
        var random = new RandomStream(0);
        var hash = 0UL;
        for (var probe = 0; probe < 2_000; probe++)
        {
            var x = 20 * random.NextDouble();
            var y = 8 * random.NextDouble() - 4;
            foreach (var value in (ReadOnlySpan<double>)[Math.Exp(y * x), Math.Log(x), Math.Pow(x, y), Math.Atan(y * x), OneLane.Log(x)])
            {
                hash = RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(value));
            }
        }

        return hash;
    }
}
