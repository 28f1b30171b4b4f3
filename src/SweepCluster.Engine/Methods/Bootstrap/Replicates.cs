using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Scores a point against every replicate at once. With u its curve less the best curve, and c the dot product of u and the best
/// fit's residuals over a block, its sum of squares in a replicate is the best fit's plus |u|² - 2 Σ sign c.
/// </summary>
internal sealed class Replicates
{
    private const int Group = 4 * Wide.Count;

    private readonly int count;
    private readonly int blocks;

    // By group of replicates, block, and replicate within the group.
    private readonly PinnedBuffer<double> signs;

    public Replicates(BootstrapOptions options, RegionPlan region)
    {
        count = options.Replicates;
        blocks = BlocksOf(options, region);
        signs = new(Wide.RoundUp(count, Group) * blocks);
        Least = new(count);
        for (var replicate = 0; replicate < count; replicate++)
        {
            foreach (var (block, sign) in Signs(options, region, replicate).Index())
            {
                signs.Slice((replicate / Group * blocks + block) * Group, Group)[replicate % Group] = sign;
            }
        }
    }

    /// <summary>The winner so far of each replicate.</summary>
    public Minima Least { get; }

    public static int BlocksOf(BootstrapOptions options, RegionPlan region) => region.Inputs.Rows / options.BlockDays + 1;

    /// <summary>1 or -1 for each block of days, from day 0.</summary>
    public static double[] Signs(BootstrapOptions options, RegionPlan region, int replicate)
    {
        var random = RandomStream.For(options.Seed, region.Name, Purpose.Signs).Branch(replicate);
        var signs = new double[BlocksOf(options, region)];
        for (var block = 0; block < signs.Length; block++)
        {
            signs[block] = 1 - 2 * random.Next(2);
        }

        return signs;
    }

    /// <param name="distance">|u|².</param>
    /// <param name="crossTerms">-2 c, by block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(long point, double distance, ReadOnlySpan<double> crossTerms)
    {
        var all = MemoryMarshal.Cast<double, Eight>(signs.Slice(0, Wide.RoundUp(count, Group) * blocks));
        Span<Eight> scores = stackalloc Eight[Group / Wide.Count];
        for (var first = 0; first < count; first += Group)
        {
            var a = Vector512.Create(distance);
            var b = a;
            var c = a;
            var d = a;
            foreach (var term in crossTerms)
            {
                var wide = Vector512.Create(term);
                d = Vector512.FusedMultiplyAdd(all[3], wide, d);
                c = Vector512.FusedMultiplyAdd(all[2], wide, c);
                b = Vector512.FusedMultiplyAdd(all[1], wide, b);
                a = Vector512.FusedMultiplyAdd(all[0], wide, a);
                all = all[4..];
            }

            var least = MemoryMarshal.Cast<double, Eight>(Least.Losses.AsSpan(first));
            if (least.Length < 4 || Vector512.AnyWhereAllBitsSet(
                Vector512.LessThanOrEqual(a, least[0]) | Vector512.LessThanOrEqual(b, least[1])
                | Vector512.LessThanOrEqual(c, least[2]) | Vector512.LessThanOrEqual(d, least[3])))
            {
                scores[0] = a;
                scores[1] = b;
                scores[2] = c;
                scores[3] = d;
                var each = MemoryMarshal.Cast<Eight, double>(scores);
                for (var replicate = first; replicate < Math.Min(first + Group, count); replicate++)
                {
                    Least.Offer(replicate, each[replicate - first], point);
                }
            }
        }
    }
}
