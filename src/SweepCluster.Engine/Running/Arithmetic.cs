using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Running;

/// <summary>Tells apart builds and machines that would compute other numbers, or number their tiles otherwise.</summary>
internal static class Arithmetic
{
    /// <summary>
    /// Raise it with any change to the tiles or to a digit of a tally, and list what was wrong as a <see cref="Compatibility.Correction"/>.
    /// A test holds a sample of both to each number. It is also the format of the tallies that this build saves.
    /// </summary>
    public const int Revision = 6;

    private static readonly ulong FirstProbe = Probe(FirstFunctions);
    private static readonly ulong WholeProbe = FirstProbe ^ Probe(LaterFunctions);

    public static string Fingerprint { get; } = FingerprintOf(Revision);

    /// <summary>The revision that has a fingerprint on this machine, or null if it is that of another C library or a later build.</summary>
    public static int? RevisionOf(string fingerprint) =>
        Enumerable.Range(1, Revision).Where(revision => FingerprintOf(revision) == fingerprint).Cast<int?>().FirstOrDefault();

    private static string FingerprintOf(int revision) => $"{revision}-{(revision == 1 ? FirstProbe : WholeProbe):x16}";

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
