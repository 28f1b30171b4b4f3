using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static SweepCluster.Engine.Sampling.Lanes;
using Words = System.Numerics.Vector<ulong>;

namespace SweepCluster.Engine.Sampling;

/// <summary>
/// Philox4x32-10 (Salmon and others, 2011), which turns a key and a counter into two uniforms of 52 bits, strictly between 0 and 1.
/// The counter is (particle, step, place, attempt).
/// </summary>
internal sealed unsafe class Philox
{
    private const int Rounds = 10;

    /// <summary>Particles this far apart share a counter when each needs only one uniform. No vector is wider.</summary>
    private const int Apart = 8;

    private readonly ulong* roundKeys;

    // The bits of an entry of the first three are a particle's number, less that of the first lane.
    private readonly double* consecutive, listed, counters, singles, seconds;
    private double* offsets;
    private DrawAddress at;

    public Philox(Workspace workspace)
    {
        roundKeys = (ulong*)workspace.Column();
        consecutive = workspace.Column();
        listed = workspace.Column();
        counters = workspace.Column();
        singles = workspace.Column();
        seconds = workspace.Column();
        for (var lane = 0; lane < Workspace.ColumnLength; lane++)
        {
            ((long*)consecutive)[lane] = lane;
        }
    }

    [MethodImpl(Pass)]
    public void MoveTo(in DrawAddress address, int count)
    {
        at = address;
        for (var round = 0u; round < Rounds; round++)
        {
            roundKeys[2 * round] = (uint)address.Key + round * 0x9E3779B9;
            roundKeys[2 * round + 1] = (uint)(address.Key >> 32) + round * 0xBB67AE85;
        }

        offsets = address.Particles == null || AreConsecutive(address.Particles, count) ? consecutive : listed;
        for (var lane = 0; offsets == listed && lane < count; lane++)
        {
            ((long*)listed)[lane] = (long)address.Particles[lane] - address.Particle;
        }
    }

    /// <summary>One uniform for each lane, from attempt 0. The column is valid until the next call.</summary>
    /// <remarks>A particle whose number has the bit of 8 takes the second uniform of the particle without it.</remarks>
    [MethodImpl(Pass)]
    public double* Singles(int count)
    {
        if (offsets == consecutive)
        {
            var skipped = at.Particle & (2 * Apart - 1);
            var needed = (skipped + count + 2 * Apart - 1) / (2 * Apart) * Apart;
            Generate(at.Particle - skipped, consecutive, needed, -Apart, 0, singles, singles + Apart);
            return singles + skipped;
        }

        var (first, bit) = (new Words((uint)at.Particle), new Words(Apart));
        for (var i = 0; i < count; i += Doubles.Count)
        {
            ((Doubles)Vector.AndNot((Words)Load(listed + i) + first, bit)).Store(counters + i);
        }

        Generate(0, counters, count, 0, 0, singles, seconds);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var isSecond = (Doubles)Vector.Equals(((Words)Load(listed + i) + first) & bit, bit);
            Select(isSecond, Load(seconds + i), Load(singles + i)).Store(singles + i);
        }

        return singles;
    }

    /// <summary>Two uniforms for each lane.</summary>
    [MethodImpl(Inline)]
    public void Pairs(int count, int attempt, double* u, double* v) => Generate(at.Particle, offsets, count, 0, attempt, u, v);

    /// <summary>Two uniforms for each lane of a queue, in the queue's order.</summary>
    [MethodImpl(Pass)]
    public void Pairs(in LaneQueue lanes, int attempt, double* u, double* v)
    {
        for (var i = 0; i < lanes.Count; i += Doubles.Count)
        {
            Gather(offsets, lanes.Items + i).Store(counters + i);
        }

        Generate(at.Particle, counters, lanes.Count, 0, attempt, u, v);
    }

    [MethodImpl(Inline)]
    private static bool AreConsecutive(int* numbers, int count)
    {
        var (i, expected) = (0, Vector<int>.Indices + new Vector<int>(*numbers));
        for (; i + Vector<int>.Count <= count && Vector.Load(numbers + i) == expected; i += Vector<int>.Count)
        {
            expected += new Vector<int>(Vector<int>.Count);
        }

        while (i < count && numbers[i] == *numbers + i)
        {
            i++;
        }

        return i == count;
    }

    /// <summary>Each word of 32 bits is in the low half of a lane. What the high half holds is never read.</summary>
    [MethodImpl(Inline)]
    private static void Round(ref Words a, ref Words b, ref Words c, ref Words d, ulong* keys)
    {
        var first = MultiplyLowHalves(a, new Words(0xD2511F53));
        var second = MultiplyLowHalves(c, new Words(0xCD9E8D57));
        a = (second >> 32) ^ (b ^ new Words(keys[0]));
        c = (first >> 32) ^ (d ^ new Words(keys[1]));
        b = second;
        d = first;
    }

    [MethodImpl(Inline)]
    private static Words MultiplyLowHalves(Words a, Words b) =>
        Avx2.IsSupported && Words.Count == 4 ? Avx2.Multiply(a.AsVector256().AsUInt32(), b.AsVector256().AsUInt32()).AsVector()
        : Avx512F.IsSupported && Words.Count == 8 ? Avx512F.Multiply(a.AsVector512().AsUInt32(), b.AsVector512().AsUInt32()).AsVector()
        : Sse2.IsSupported && Words.Count == 2 ? Sse2.Multiply(a.AsVector128().AsUInt32(), b.AsVector128().AsUInt32()).AsVector()
        : AdvSimd.IsSupported && Words.Count == 2
            ? AdvSimd.MultiplyWideningLower(AdvSimd.ExtractNarrowingLower(a.AsVector128()), AdvSimd.ExtractNarrowingLower(b.AsVector128()))
                .AsVector()
        : (a & new Words(uint.MaxValue)) * b;

    /// <summary>The top 52 bits of two words are the fraction of a number from 1 to 2, which is then moved down by just under 1.</summary>
    [MethodImpl(Inline)]
    private static Doubles ToUniform(Words high, Words low) =>
        (Doubles)(((high << 32) | (low & new Words(uint.MaxValue))) >> 12 | (Words)Doubles.One) - (1 - 1.0 / (1L << 53));

    /// <param name="lanes">The bits of each entry are a number to add to <paramref name="particle"/>.</param>
    /// <param name="gaps">Counter i is read and written at i + (i &amp; gaps). So 0 leaves no gaps, and -8 leaves 8 after every 8.</param>
    [MethodImpl(Pass)]
    private void Generate(int particle, double* lanes, nint count, nint gaps, int attempt, double* u, double* v)
    {
        // Two vectors go side by side, since each round waits for the one before.
        for (nint next = 0; next < count; next += 2 * Doubles.Count)
        {
            var i = next + (next & gaps);
            var j = next + Doubles.Count + ((next + Doubles.Count) & gaps);
            var a = (Words)Load(lanes + i) + new Words((uint)particle);
            var e = (Words)Load(lanes + j) + new Words((uint)particle);
            Words b = new((uint)at.Step), c = new((uint)at.Place), d = new((uint)attempt);
            Words f = b, g = c, h = d;
            for (ulong* keys = roundKeys, end = keys + 2 * Rounds; keys < end; keys += 4)
            {
                Round(ref a, ref b, ref c, ref d, keys);
                Round(ref e, ref f, ref g, ref h, keys);
                Round(ref a, ref b, ref c, ref d, keys + 2);
                Round(ref e, ref f, ref g, ref h, keys + 2);
            }

            ToUniform(a, b).Store(u + i);
            ToUniform(c, d).Store(v + i);
            ToUniform(e, f).Store(u + j);
            ToUniform(g, h).Store(v + j);
        }
    }
}
