using System.Numerics;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;
using static SweepCluster.Engine.Sampling.Lanes;

namespace SweepCluster.Engine.Objectives;

/// <summary>The weights of a filter's particles on one row. Sums go in the particles' order, so no SIMD width changes a digit.</summary>
internal sealed unsafe class ParticleWeights
{
    /// <summary>Added to each particle's chance of each observation, so that one outlier cannot end a filter.</summary>
    public const double Floor = 1e-18;

    // Padded to whole vectors.
    private double[] weights = [];
    private double[] chances = [];

    // One longer than the particles, for the children that would begin after the last.
    private int[] ancestors = [];
    private int count;
    private double total;
    private double squares;

    /// <summary>How many equal weights would give a mean as exact as these do.</summary>
    public double EffectiveParticles => total > 0 ? total * total / squares : 0;

    /// <summary>For each particle, the one that it was copied from by the last <see cref="Resample"/>. They never fall.</summary>
    public ReadOnlySpan<int> Ancestors => ancestors.AsSpan(0, count);

    /// <summary>Gives each particle the weight 1, or none where its status is NaN.</summary>
    [MethodImpl(Pass)]
    public void Begin(ReadOnlySpan<double> statuses)
    {
        count = statuses.Length;
        if (ancestors.Length <= count)
        {
            weights = new double[Wide.RoundUp(count)];
            chances = new double[Wide.RoundUp(count)];
            ancestors = new int[count + 1];
        }

        statuses.CopyTo(weights);
        fixed (double* weight = weights)
        {
            for (var i = 0; i < count; i += Doubles.Count)
            {
                (IsZero(Load(weight + i)) & Doubles.One).Store(weight + i);
            }
        }

        total = count;
    }

    /// <summary>Multiplies each weight by the chance exp(-(term + constant)) plus the floor. A term of NaN gives no chance.</summary>
    /// <returns>The log of the weighted mean of those factors, and whether no weighted particle had a chance above the floor.</returns>
    [MethodImpl(Pass)]
    public (double LogMean, bool IsUnexplained) Multiply(ReadOnlySpan<double> terms, double constant)
    {
        // The weights are scaled to a mean of 1 first, or a row of many observations would underflow them.
        var scale = total > 0 ? count / total : 0;
        var anyExplains = Doubles.Zero;
        terms.CopyTo(chances);
        weights.AsSpan(count..Wide.RoundUp(count)).Clear();
        fixed (double* weight = weights, chance = chances)
        {
            for (var i = 0; i < count; i += Doubles.Count)
            {
                (-constant - Load(chance + i)).Store(chance + i);
            }

            VectorMath.Exp(chance, chance, count);
            for (var i = 0; i < count; i += Doubles.Count)
            {
                var own = Load(chance + i) & IsFinite(Load(chance + i));
                anyExplains |= (own > Floor) & (Load(weight + i) > 0);
                (Load(weight + i) * scale * (own + Floor)).Store(weight + i);
            }
        }

        Sum();
        return (Math.Log(total / count), Signs(anyExplains) == 0);
    }

    /// <summary>Multiplies each weight by its chance over that of the best particle, however small both are.</summary>
    public void FavourTheNearest(ReadOnlySpan<double> terms)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < count; i++)
        {
            if (weights[i] > 0 && terms[i] < least)
            {
                least = terms[i];
            }
        }

        if (double.IsFinite(least))
        {
            Multiply(terms, -least);
        }
    }

    /// <summary>Systematic resampling. Where no particle has a weight, each is its own ancestor.</summary>
    /// <param name="offset">A uniform draw between 0 and 1.</param>
    [MethodImpl(Pass)]
    public void Resample(double offset)
    {
        var parents = ancestors.AsSpan(0, count + 1);
        var last = weights.AsSpan(0, count).LastIndexOfAnyExcept(0.0);
        if (last < 0)
        {
            for (var i = 0; i < count; i++)
            {
                parents[i] = i;
            }

            return;
        }

        parents.Clear();
        MarkFirstChildren(weights.AsSpan(0, last), count / total, offset, parents);

        // An entry of 0 is unmarked, and takes the parent of the entry before. A branch here would often be mispredicted.
        var latest = 0;
        foreach (ref var parent in parents)
        {
            var allBitsIfUnmarked = (parent - 1) >> 31;
            latest = parent | (latest & allBitsIfUnmarked);
            parent = latest;
        }
    }

    /// <summary>Writes each particle's number where its children begin. One that has none is overwritten by the next.</summary>
    /// <param name="weights">Those before the last particle that has one.</param>
    [MethodImpl(Pass)]
    private static void MarkFirstChildren(ReadOnlySpan<double> weights, double scale, double offset, Span<int> parents)
    {
        var before = 0.0;
        for (var i = 0; i < weights.Length; i++)
        {
            before += weights[i];
            parents[Math.Min(double.ConvertToIntegerNative<int>(before * scale + offset), parents.Length - 1)] = i + 1;
        }
    }

    [MethodImpl(Pass)]
    private void Sum()
    {
        var (sum, sumOfSquares) = (0.0, 0.0);
        foreach (var weight in weights.AsSpan(0, count))
        {
            sum += weight;
            sumOfSquares += weight * weight;
        }

        (total, squares) = (sum, sumOfSquares);
    }
}
