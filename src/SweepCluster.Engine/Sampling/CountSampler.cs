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

    private const double UnknownHazard = -1;

    private readonly Philox philox;
    private readonly double* reciprocals;

    // For each lane: whole trials, a chance of at most a half, -log(1 - chance), and the uniform to invert.
    private readonly double* trials, chances, hazards, uniforms;

    // For each item of a queue.
    private readonly double* us, vs, termsA, termsB, drawn;

    private LaneQueue small, large, doubtful, rejected;

    public CountSampler(Workspace workspace, Philox philox)
    {
        this.philox = philox;
        reciprocals = workspace.Column();
        trials = workspace.Column();
        chances = workspace.Column();
        hazards = workspace.Column();
        uniforms = workspace.Column();
        us = workspace.Column();
        vs = workspace.Column();
        termsA = workspace.Column();
        termsB = workspace.Column();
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
        var (hasFaults, hasFlips) = Sort<TLaw>(count, n, p, hazard, result);
        if (small.Count > 0)
        {
            StartInversion<TLaw>();
            Invert();
            small.Scatter(drawn, result);
        }

        // Every attempt accepts most candidates, whatever the arguments are.
        for (var attempt = 1; large.Count > 0; attempt++)
        {
            philox.Pairs(large, attempt, us, vs);
            Propose<TLaw>();
            large.Scatter(drawn, result);

            // Only the doubtful lanes stay in the queue, and then only those of them that fail the test.
            large.Keep(doubtful);
            Test<TLaw>();
            large.Keep(rejected);
        }

        for (var i = 0; hasFlips && i < count; i += Doubles.Count)
        {
            Select(Load(p + i) > 0.5, Load(trials + i) - Load(result + i), Load(result + i)).Store(result + i);
        }

        return hasFaults;
    }

    /// <summary>Gives every lane 0 or NaN, and queues those that may be more.</summary>
    [MethodImpl(Pass)]
    private (bool HasFaults, bool HasFlips) Sort<TLaw>(int count, double* ns, double* ps, double* knownHazards, double* result)
        where TLaw : struct, ICountLaw
    {
        var singles = philox.Singles(count);
        var (toInvert, toReject) = (small.Emptied(), large.Emptied());
        var (allValid, anyFlipped) = (Doubles.AllBitsSet, Doubles.Zero);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var p = Load(ps + i);
            var u = Load(singles + i);
            Doubles mean, isValid;
            if (TLaw.HasTrials)
            {
                var n = Vector.Floor(Load(ns + i) + Slack);
                var hazard = knownHazards == null ? All(UnknownHazard) : Load(knownHazards + i);
                var isFlipped = p > 0.5;
                if (Signs(isFlipped) != 0)
                {
                    // The uniform is turned too, so that the draw keeps rising with it and scenarios stay paired.
                    p = Select(isFlipped, 1 - p, p);
                    u = Select(isFlipped, 1 - u, u);
                    hazard = Select(isFlipped, All(UnknownHazard), hazard);
                    anyFlipped |= isFlipped;
                }

                // With no trials the chance does not matter. It is often 0 / 0 then.
                isValid = (IsFiniteFrom(n, 0) & (p >= -Slack)) | IsZero(n);
                mean = n * p;
                n.Store(trials + i);
                hazard.Store(hazards + i);
            }
            else
            {
                isValid = IsFiniteFrom(p, -Slack);
                mean = p;
            }

            p.Store(chances + i);
            u.Store(uniforms + i);
            Vector.AndNot(All(double.NaN), isValid).Store(result + i);
            allValid &= isValid;
            mean &= isValid;

            // The chance of 0 is at least 1 - mean.
            toInvert.Add((mean < LargeMean) & (u + mean >= 1), i, count);
            toReject.Add(mean >= LargeMean, i, count);
        }

        toInvert.Pad();
        toReject.Pad();
        (small.Count, large.Count) = (toInvert.Count, toReject.Count);
        return (!AreAll(allValid), Signs(anyFlipped) != 0);
    }

    /// <summary>For each lane of the small queue: P(0) in <see cref="vs"/>, its uniform in <see cref="us"/>, and its recursion.</summary>
    [MethodImpl(Pass)]
    private void StartInversion<TLaw>()
        where TLaw : struct, ICountLaw
    {
        var lanes = small.Items;
        var end = Wide.RoundUp(small.Count, 4 * Doubles.Count);
        for (nint i = 0; i < end; i += Doubles.Count)
        {
            var p = Gather(chances, lanes + i);
            var n = TLaw.HasTrials ? Gather(trials, lanes + i) : Doubles.One;
            var hazard = TLaw.HasTrials ? Gather(hazards, lanes + i) : p;
            if (TLaw.HasTrials && Signs(hazard) != 0)
            {
                hazard = Select(hazard < 0, -VectorMath.Log1POfModerate(-p), hazard);
            }

            var (a, b) = TLaw.Recursion(n, p);
            a.Store(termsA + i);
            b.Store(termsB + i);
            (-n * hazard).Store(vs + i);
            Gather(uniforms, lanes + i).Store(us + i);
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
    private void Propose<TLaw>()
        where TLaw : struct, ICountLaw
    {
        var lanes = large;
        var doubts = doubtful.Emptied();
        for (var i = 0; i < lanes.Count; i += Doubles.Count)
        {
            var hat = TLaw.HatFor(TLaw.HasTrials ? Gather(trials, lanes.Items + i) : Doubles.One, Gather(chances, lanes.Items + i));
            hat.Candidate(Load(us + i)).Store(drawn + i);
            doubts.Add(~hat.IsSqueezed(Load(us + i), Load(vs + i)), i, lanes.Count);
        }

        doubts.Pad();
        doubtful.Count = doubts.Count;
    }

    /// <summary>Gives the doubtful candidates the full test, and lists the places among them of those that fail.</summary>
    [MethodImpl(Pass)]
    private void Test<TLaw>()
        where TLaw : struct, ICountLaw
    {
        var places = doubtful;
        var failed = rejected.Emptied();
        var lanes = large.Items;
        for (var i = 0; i < places.Count; i += Doubles.Count)
        {
            var n = TLaw.HasTrials ? Gather(trials, lanes + i) : Doubles.One;
            var p = Gather(chances, lanes + i);
            var height = TLaw.HatFor(n, p).Height(Gather(us, places.Items + i), Gather(vs, places.Items + i));
            failed.Add(~TLaw.IsUnder(n, p, Gather(drawn, places.Items + i), height), i, places.Count);
        }

        rejected.Count = failed.Count;
    }
}
