using System.Runtime.CompilerServices;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Draws half of a pool of two fits' squared residuals: the best fit's and a rival's. A draw depends on its number alone, so every
/// rival of a region meets the same ones.
/// </summary>
/// <param name="best">The best fit's squared residuals.</param>
internal sealed class Split(BootstrapOptions options, RegionPlan region, double[] best)
{
    private readonly RandomStream source = RandomStream.For(options.Seed, region.Name, Purpose.Permutations);

    /// <summary>Returns the sum of the best fit's squares that were drawn, and how many of the rival's were.</summary>
    /// <param name="rivals">Receives the observations whose rival square was drawn. It needs room for all, and one more.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Sum, int Rivals) Draw(long number, Span<int> rivals)
    {
        // Each member in turn is taken with the chance that leaves exactly half taken at the end.
        var random = source.Branch(number);
        var wanted = best.Length;
        var left = 2 * best.Length;
        var taken = 0;
        var sum = 0.0;
        for (var i = 0; i < best.Length; i++)
        {
            var takes = random.Next(left--) < wanted ? 1 : 0;
            sum += takes * best[i];
            wanted -= takes;

            takes = random.Next(left--) < wanted ? 1 : 0;
            rivals[taken] = i;
            taken += takes;
            wanted -= takes;
        }

        return (sum, taken);
    }
}
