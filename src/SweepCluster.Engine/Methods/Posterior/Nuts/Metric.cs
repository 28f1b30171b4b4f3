using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Coordinates that are jointly normal, once those of some earlier blocks are given.</summary>
/// <param name="IsStepped">Whether they have no useful gradient.</param>
internal sealed record MetricBlock(int[] Parents, int[] Own, bool IsStepped)
{
    /// <summary>The parents, and then its own.</summary>
    public int[] Places { get; } = [.. Parents, .. Own];

    /// <summary>
    /// The shared coordinates, and then each region's own given those. Stepped ones come before the smooth ones that go with them, so a
    /// smooth move leaves them alone, and a move of theirs takes the smooth ones along.
    /// </summary>
    public static MetricBlock[] Of(PosteriorDensity density)
    {
        var stepped = density.Stepped.ToHashSet();
        int[] Among(int first, int count, bool areStepped) =>
            [.. Enumerable.Range(first, count).Where(place => stepped.Contains(place) == areStepped)];

        var sharedStepped = Among(0, density.Prior.SharedCount, areStepped: true);
        var sharedSmooth = Among(0, density.Prior.SharedCount, areStepped: false);
        List<MetricBlock> blocks = [new([], sharedStepped, IsStepped: true), new(sharedStepped, sharedSmooth, IsStepped: false)];
        foreach (var (first, count) in Enumerable.Range(0, density.Regions).Select(density.Prior.OwnOf))
        {
            var ownStepped = Among(first, count, areStepped: true);
            blocks.Add(new(sharedStepped, ownStepped, IsStepped: true));
            blocks.Add(new([.. sharedStepped, .. sharedSmooth, .. ownStepped], Among(first, count, areStepped: false), IsStepped: false));
        }

        return [.. blocks.Where(block => block.Own.Length > 0)];
    }
}

/// <summary>
/// A linear map L from standard normal vectors to moves of the posterior's shape, so that LLᵀ is the inverse mass matrix. It is dense
/// within each block, so its cost grows in proportion to the regions. Not thread-safe.
/// </summary>
/// <param name="cells">By block, each coordinate's regression on the parents and then its row of a Cholesky factor.</param>
internal sealed class Metric(MetricBlock[] blocks, double[] cells)
{
    private readonly double[] local = new double[WidestOf(blocks)];

    public double[] Cells => cells;

    /// <summary>The most coordinates of a block with its parents. An estimate needs more points than that.</summary>
    public static int WidestOf(MetricBlock[] blocks) => blocks.Max(block => block.Places.Length);

    public static Metric Identity(MetricBlock[] blocks)
    {
        static IEnumerable<double> Row(MetricBlock block, int i) => new double[block.Parents.Length + i].Append(1);
        return new(blocks, [.. blocks.SelectMany(block => block.Own.SelectMany((_, i) => Row(block, i)))]);
    }

    /// <summary>Multiplies a vector by L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> vector)
    {
        var start = 0;
        foreach (var block in blocks)
        {
            for (var i = 0; i < block.Places.Length; i++)
            {
                local[i] = vector[block.Places[i]];
            }

            for (var i = block.Parents.Length; i < block.Places.Length; i++)
            {
                vector[block.Places[i]] = Vectors.Dot(cells.AsSpan(start, i + 1), local);
                start += i + 1;
            }
        }
    }

    /// <summary>The gradient by the standard normal vector, Lᵀg, with 0 in the places that are held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(ReadOnlySpan<double> gradient, int[] held, Span<double> whitened)
    {
        gradient.CopyTo(whitened);
        var end = cells.Length;
        for (var b = blocks.Length - 1; b >= 0; b--)
        {
            var places = blocks[b].Places;
            var parents = blocks[b].Parents.Length;
            local.AsSpan(0, places.Length).Clear();
            for (var i = places.Length - 1; i >= parents; i--)
            {
                end -= i + 1;
                Vectors.AddTo(local.AsSpan(0, i + 1), whitened[places[i]], cells.AsSpan(end, i + 1));
            }

            for (var i = 0; i < places.Length; i++)
            {
                whitened[places[i]] = i < parents ? whitened[places[i]] + local[i] : local[i];
            }
        }

        foreach (var place in held)
        {
            whitened[place] = 0;
        }
    }
}
