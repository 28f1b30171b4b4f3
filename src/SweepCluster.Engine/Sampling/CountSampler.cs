using System.Numerics;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;
using static SweepCluster.Engine.Sampling.Lanes;
using Words = System.Numerics.Vector<ulong>;

namespace SweepCluster.Engine.Sampling;

/// <summary>Binomial and Poisson draws. Each lane takes its own way: 0 at once, inversion for a small mean, or rejection.</summary>
internal sealed unsafe class CountSampler
{
    /// <summary>The mean from which rejection is faster than inversion.</summary>
    public const double LargeMean = 30;

    /// <summary>Allows for rounding. An n this far below a whole number counts as that number, and a p this far below 0 as 0.</summary>
    public const double Slack = 1e-9;

    /// <summary>A mean below 30 gives a larger count less than once in 10^23 draws.</summary>
    private const int MostInverted = 100;

    /// <summary>Lifts the sum of all chances above any uniform, despite rounding.</summary>
    private const double Lift = 1 + 1e-13;

    private readonly Philox philox;
    private readonly double* reciprocals;

    // For each lane: its whole trials, and its mean at a chance of at most a half where that is small.
    private readonly double* trials, means;

    // For each item of a queue.
    private readonly double* us, vs, termsA, termsB, heights, candidates, drawn;

    private LaneQueue small, large, doubtful, rejected;

    public CountSampler(Workspace workspace, Philox philox)
    {
        this.philox = philox;
        reciprocals = workspace.Column();
        trials = workspace.Column();
        means = workspace.Column();
        us = workspace.Column();
        vs = workspace.Column();
        termsA = workspace.Column();
        termsB = workspace.Column();
        heights = workspace.Column();
        candidates = workspace.Column();
        drawn = workspace.Column();
        (small, large, doubtful, rejected) = (new(workspace), new(workspace), new(workspace), new(workspace));
        for (var k = 1; k <= MostInverted; k++)
        {
            reciprocals[k] = 1.0 / k;
        }
    }

    /// <summary>Fills a column with draws, or NaN where the arguments are out of range. It is false if there is surely no NaN.</summary>
    /// <param name="hazard">-log(1 - p), or null.</param>
    [MethodImpl(Pass)]
    public bool Draw<TLaw>(int count, double* n, double* p, double* hazard, double* result)
        where TLaw : struct, ICountLaw
    {
        var (hasFaults, hasFlips, hasSmall) = QueueLarge<TLaw>(count, n, p, result);
        if (hasSmall)
        {
            var uniforms = philox.Singles(count);

            // The uniform is turned with the chance, so that the draw keeps rising with it and scenarios stay paired.
            for (var i = 0; hasFlips && i < count; i += Doubles.Count)
            {
                Select(Load(p + i) > 0.5, 1 - Load(uniforms + i), Load(uniforms + i)).Store(uniforms + i);
            }

            QueueSmall(count, uniforms);
            StartInversion<TLaw>(p, hazard, uniforms);
            Invert();
            small.Scatter(drawn, result);
        }

        // Every attempt accepts most candidates, whatever the arguments are.
        for (var attempt = 1; large.Count > 0; attempt++)
        {
            philox.Pairs(large, attempt, us, vs);
            Propose<TLaw>(p);
            large.Scatter(drawn, result);

            // Only the doubtful lanes stay in the queue, and then only those of them that fail the test.
            large.Keep(doubtful);
            FindHeights<TLaw>(p);
            Test<TLaw>();
            large.Keep(rejected);
        }

        for (var i = 0; hasFlips && i < count; i += Doubles.Count)
        {
            Select(Load(p + i) > 0.5, Load(trials + i) - Load(result + i), Load(result + i)).Store(result + i);
        }

        return hasFaults;
    }

    /// <summary>The chance that is drawn with: p, or that of a failure where a binomial's p is above a half.</summary>
    [MethodImpl(Inline)]
    private static Doubles Lesser<TLaw>(Doubles p)
        where TLaw : struct, ICountLaw => TLaw.HasTrials ? Vector.MinNative(p, 1 - p) : p;

    /// <summary>Gives every lane 0 or NaN, and queues those with a large mean.</summary>
    [MethodImpl(Pass)]
    private (bool HasFaults, bool HasFlips, bool HasSmall) QueueLarge<TLaw>(int count, double* ns, double* ps, double* result)
        where TLaw : struct, ICountLaw
    {
        var queue = large.Emptied();
        var (allValid, anyFlipped, anySmall) = (Doubles.AllBitsSet, Doubles.Zero, Doubles.Zero);
        double* wholeTrials = trials, lesserMeans = means;
        for (nint i = 0; i < count; i += Doubles.Count)
        {
            var mean = Lesser<TLaw>(Load(ps + i));
            Doubles isValid;
            if (TLaw.HasTrials)
            {
                // With no trials the chance does not matter. It is often 0 / 0 then.
                var n = Vector.Floor(Load(ns + i) + Slack);
                isValid = (IsFiniteFrom(n, 0) & (mean >= -Slack)) | IsZero(n);
                anyFlipped |= Load(ps + i) > 0.5;
                mean *= n;
                n.Store(wholeTrials + i);
            }
            else
            {
                isValid = IsFiniteFrom(mean, -Slack);
            }

            Vector.AndNot(All(double.NaN), isValid).Store(result + i);
            allValid &= isValid;
            mean &= isValid;
            var isLarge = mean >= LargeMean;
            mean = Vector.AndNot(mean, isLarge);
            mean.Store(lesserMeans + i);
            anySmall |= mean > 0;
            queue.Add(isLarge, i);
        }

        large.Close(queue.Count, count);
        return (!AreAll(allValid), Signs(anyFlipped) != 0, Signs(anySmall) != 0);
    }

    /// <summary>Queues the lanes with a small mean that may be above 0. The chance of 0 is at least 1 - mean.</summary>
    [MethodImpl(Pass)]
    private void QueueSmall(int count, double* uniforms)
    {
        var queue = small.Emptied();
        var smallMeans = means;
        for (nint i = 0; i < count; i += Doubles.Count)
        {
            queue.Add(Load(uniforms + i) + Load(smallMeans + i) >= 1, i);
        }

        small.Close(queue.Count, count);
    }

    /// <summary>For each lane of the small queue: P(0) in <see cref="vs"/>, its uniform in <see cref="us"/>, and its recursion.</summary>
    [MethodImpl(Pass)]
    private void StartInversion<TLaw>(double* ps, double* hazards, double* uniforms)
        where TLaw : struct, ICountLaw
    {
        var lanes = small.Reader;
        var end = Wide.RoundUp(small.Count, 4 * Doubles.Count);
        for (nint i = 0; i < end; i += Doubles.Count)
        {
            var given = lanes.Read(ps, i);
            var p = Lesser<TLaw>(given);
            var n = TLaw.HasTrials ? lanes.Read(trials, i) : Doubles.One;
            var hazard = hazards == null ? p : lanes.Read(hazards, i);
            var isUnknown = hazards == null ? Doubles.AllBitsSet : given > 0.5;
            if (TLaw.HasTrials && Signs(isUnknown) != 0)
            {
                hazard = Select(isUnknown, -VectorMath.Log1POfModerate(-p), hazard);
            }

            var (a, b) = TLaw.Recursion(n, p);
            a.Store(termsA + i);
            b.Store(termsB + i);
            (-n * hazard).Store(vs + i);
            lanes.Read(uniforms, i).Store(us + i);
        }

        for (nint i = 0; i < end; i += Doubles.Count)
        {
            (VectorMath.ExpOfModerate(Load(vs + i)) * Lift).Store(vs + i);
        }
    }

    /// <summary>Takes P(0), P(1) and so on from each uniform until it is negative. Four vectors go together, all at the same k.</summary>
    /// <remarks>A finished lane stays negative however long its neighbours go on, so they cannot change its count.</remarks>
    [MethodImpl(Pass)]
    private void Invert()
    {
        var width = Doubles.Count;
        for (nint i = 0; i < small.Count; i += 4 * width)
        {
            double* a = termsA + i, b = termsB + i, u = us + i, first = vs + i;
            Doubles chance0 = Load(first), chance1 = Load(first + width), chance2 = Load(first + 2 * width);
            var chance3 = Load(first + 3 * width);
            Doubles rest0 = Load(u) - chance0, rest1 = Load(u + width) - chance1;
            Doubles rest2 = Load(u + 2 * width) - chance2, rest3 = Load(u + 3 * width) - chance3;
            Words idle0 = default, idle1 = default, idle2 = default, idle3 = default;
            nint k = 0;
            while (k < MostInverted && !AreAll(rest0 & rest1 & (rest2 & rest3)))
            {
                var reciprocal = All(reciprocals[++k]);
                Subtract(ref chance0, ref rest0, ref idle0, Fma(Load(a), reciprocal, Load(b)));
                Subtract(ref chance1, ref rest1, ref idle1, Fma(Load(a + width), reciprocal, Load(b + width)));
                Subtract(ref chance2, ref rest2, ref idle2, Fma(Load(a + 2 * width), reciprocal, Load(b + 2 * width)));
                Subtract(ref chance3, ref rest3, ref idle3, Fma(Load(a + 3 * width), reciprocal, Load(b + 3 * width)));
            }

            var steps = new Words((ulong)k);
            ToDoubles(steps - idle0).Store(drawn + i);
            ToDoubles(steps - idle1).Store(drawn + i + width);
            ToDoubles(steps - idle2).Store(drawn + i + 2 * width);
            ToDoubles(steps - idle3).Store(drawn + i + 3 * width);
        }

        // `idle` counts the steps that a lane had no need of.
        [MethodImpl(Inline)]
        static void Subtract(ref Doubles chance, ref Doubles rest, ref Words idle, Doubles ratio)
        {
            idle += (Words)rest >> 63;
            chance *= ratio;
            rest -= chance;
        }
    }

    /// <summary>Draws a candidate for each lane of the large queue, and lists the places of those that need the full test.</summary>
    [MethodImpl(Pass)]
    private void Propose<TLaw>(double* ps)
        where TLaw : struct, ICountLaw
    {
        var lanes = large.Reader;
        var doubts = doubtful.Emptied();
        for (nint i = 0, count = large.Count; i < count; i += Doubles.Count)
        {
            var n = TLaw.HasTrials ? lanes.Read(trials, i) : Doubles.One;
            var hat = TLaw.HatFor(n, Lesser<TLaw>(lanes.Read(ps, i)));
            hat.Candidate(Load(us + i)).Store(drawn + i);
            doubts.Add(~hat.IsSqueezed(Load(us + i), Load(vs + i)), i);
        }

        doubtful.Close(doubts.Count, large.Count);
    }

    /// <summary>For each doubtful candidate: n and p in the terms' columns, itself, and its height under the hat.</summary>
    /// <remarks>In one loop with the test, the processor would wait for each vector's long chain of roots, divisions and logs.</remarks>
    [MethodImpl(Pass)]
    private void FindHeights<TLaw>(double* ps)
        where TLaw : struct, ICountLaw
    {
        byte* lanes = large.Items, places = doubtful.Items;
        for (nint i = 0, count = doubtful.Count; i < count; i += Doubles.Count)
        {
            var n = TLaw.HasTrials ? Gather(trials, lanes + i) : Doubles.One;
            var p = Lesser<TLaw>(Gather(ps, lanes + i));
            n.Store(termsA + i);
            p.Store(termsB + i);
            Gather(drawn, places + i).Store(candidates + i);
            TLaw.HatFor(n, p).Height(Gather(us, places + i), Gather(vs, places + i)).Store(heights + i);
        }
    }

    /// <summary>Gives the doubtful candidates the full test, and lists the places among them of those that fail.</summary>
    [MethodImpl(Pass)]
    private void Test<TLaw>()
        where TLaw : struct, ICountLaw
    {
        TLaw.LogChances(doubtful.Count, termsA, termsB, candidates, drawn);
        var failed = rejected.Emptied();
        for (nint i = 0, count = doubtful.Count; i < count; i += Doubles.Count)
        {
            failed.Add(~(VectorMath.LogOfNormal(Load(heights + i)) <= Load(drawn + i)), i);
        }

        rejected.Close(failed.Count, doubtful.Count);
    }
}
