using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Running;

/// <summary>Tells apart builds and machines that would compute other numbers, or number their tiles otherwise.</summary>
internal static class Arithmetic
{
    /// <summary>Raise it with any change to the tiles or to a digit of a tally. A test holds a sample of both to each number.</summary>
    public const int Revision = 2;

    public static string Fingerprint { get; } = $"{Revision}-{Probe(FirstFunctions) ^ Probe(LaterFunctions):x16}";

    /// <summary>What revision 1 gives on this machine. All that it computed has the same digits still, so its sweeps can go on.</summary>
    public static string FirstFingerprint => $"1-{Probe(FirstFunctions):x16}";

    // Addition, multiplication, division and roots are the same everywhere. These functions differ between C libraries.
    private static double[] FirstFunctions(double x, double y) =>
        [Math.Exp(y * x), Math.Log(x), Math.Pow(x, y), Math.Atan(y * x), OneLane.Log(x)];

    private static double[] LaterFunctions(double x, double y) => [Math.Sin(x), Math.Cos(x), Math.Tanh(y), Math.Log10(x)];

    private static ulong Probe(Func<double, double, double[]> functions)
    {
        var random = new RandomStream(0);
        var hash = 0UL;
        for (var probe = 0; probe < 2_000; probe++)
        {
            var x = 20 * random.NextDouble();
            var y = 8 * random.NextDouble() - 4;
            foreach (var value in functions(x, y))
            {
                hash = RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(value));
            }
        }

        return hash;
    }
}
