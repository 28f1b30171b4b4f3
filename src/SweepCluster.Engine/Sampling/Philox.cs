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

    private const uint FirstMultiplier = 0xD2511F53, SecondMultiplier = 0xCD9E8D57;

    // Two for each round, each in every lane, so that it needs no register.
    private readonly Words* roundKeys;

    // The bits of an entry of the first three are a particle's number, less that of the first lane.
    private readonly double* consecutive, listed, counters, singles, seconds;
    private double* offsets;
    private DrawAddress at;

    public Philox(Workspace workspace)
    {
        roundKeys = (Words*)workspace.Column();
        SetKey(at.Key);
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
        if (address.Key != at.Key)
        {
            SetKey(address.Key);
        }

        at = address;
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
        var items = lanes.Items;
        double* from = offsets, to = counters;
        for (nint i = 0, count = lanes.IsDense ? 0 : lanes.Count; i < count; i++)
        {
            to[i] = from[items[i]];
        }

        Generate(at.Particle, lanes.IsDense ? offsets : counters, lanes.Count, 0, attempt, u, v);
    }

    [MethodImpl(Inline)]
    private static bool AreConsecutive(int* numbers, int count)
    {
        var (i, expected, differences) = (0, Vector<int>.Indices + new Vector<int>(*numbers), Vector<int>.Zero);
        for (; i + Vector<int>.Count <= count; i += Vector<int>.Count)
        {
            differences |= Vector.Load(numbers + i) ^ expected;
            expected += new Vector<int>(Vector<int>.Count);
        }

        while (i < count && numbers[i] == *numbers + i)
        {
            i++;
        }

        return i == count && differences == Vector<int>.Zero;
    }

    /// <summary>It works in place, which spares the JIT every move. The next round's words are then (b, c, d, a).</summary>
    [MethodImpl(Inline)]
    private static void Round(ref Word a, ref Word b, ref Word c, ref Word d, Words* keys)
    {
        Mix(ref c, ref b, new Words(SecondMultiplier), keys[0]);
        Mix(ref a, ref d, new Words(FirstMultiplier), keys[1]);
    }

    [MethodImpl(Inline)]
    private static void Mix(ref Word multiplied, ref Word mixed, Words multiplier, Words key)
    {
        multiplied.X = MultiplyLowHalves(multiplied.X, multiplier);
        multiplied.Y = MultiplyLowHalves(multiplied.Y, multiplier);
        multiplied.Z = MultiplyLowHalves(multiplied.Z, multiplier);
        mixed.X = mixed.X ^ key ^ (multiplied.X >> 32);
        mixed.Y = mixed.Y ^ key ^ (multiplied.Y >> 32);
        mixed.Z = mixed.Z ^ key ^ (multiplied.Z >> 32);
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
        // Half of the first round is the same for all particles.
        var ofPlace = (ulong)(uint)at.Place * SecondMultiplier;
        var ofStep = new Words((ofPlace >> 32) ^ (uint)at.Step) ^ roundKeys[0];
        nint width = Doubles.Count;
        for (nint next = 0; next < count; next += 3 * width)
        {
            nint i = next + (next & gaps), j = next + width + ((next + width) & gaps), k = next + 2 * width + ((next + 2 * width) & gaps);
            var first = new Words((uint)particle);
            var a = new Word { X = (Words)Load(lanes + i) + first, Y = (Words)Load(lanes + j) + first, Z = (Words)Load(lanes + k) + first };
            var d = new Word(new((uint)attempt));
            Mix(ref a, ref d, new Words(FirstMultiplier), roundKeys[1]);
            Word b = new(ofStep), c = new(new(ofPlace));
            var keys = roundKeys + 2;
            Round(ref b, ref c, ref d, ref a, keys);
            for (var end = keys + 2 * (Rounds - 2); keys < end; keys += 8)
            {
                Round(ref c, ref d, ref a, ref b, keys + 2);
                Round(ref d, ref a, ref b, ref c, keys + 4);
                Round(ref a, ref b, ref c, ref d, keys + 6);
                Round(ref b, ref c, ref d, ref a, keys + 8);
            }

            ToUniform(c.X, d.X).Store(u + i);
            ToUniform(a.X, b.X).Store(v + i);
            ToUniform(c.Y, d.Y).Store(u + j);
            ToUniform(a.Y, b.Y).Store(v + j);
            ToUniform(c.Z, d.Z).Store(u + k);
            ToUniform(a.Z, b.Z).Store(v + k);
        }
    }

    private void SetKey(ulong key)
    {
        for (var round = 0u; round < Rounds; round++)
        {
            roundKeys[2 * round] = new((uint)key + round * 0x9E3779B9);
            roundKeys[2 * round + 1] = new((uint)(key >> 32) + round * 0xBB67AE85);
        }
    }

    /// <summary>
    /// One word of the counter, in the low half of each lane. What the high half holds is never read. Three vectors go side by side,
    /// since each round waits for the one before, and more would not fit the registers.
    /// </summary>
    private struct Word(Words all)
    {
        public Words X = all, Y = all, Z = all;
    }
}
