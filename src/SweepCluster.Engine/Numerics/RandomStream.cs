using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>What random numbers are drawn for. The numbers are part of every stored result, so they never change.</summary>
internal enum Purpose
{
    Signs = 1,
    Permutations = 2,
    Chains = 3,
    Starts = 4,
    IteratedFilters = 10,
    PilotPoints = 20,
    GridPilot = 21,
    GridFilters = 22,
    RunOff = 23,
    Pilot = 24,
    Repeats = 25,
    ParameterDraws = 26,
    Paths = 27,
    ForecastDraws = 30,
    ForecastCounts = 31,
    JointOrder = 75,
}

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014). A stream is named by a path, such as seed, region and replicate, and owes nothing to
/// where or when it is drawn.
/// </summary>
internal struct RandomStream(ulong state)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>By the region's name, so that adding another region to a spec leaves its draws alone.</summary>
    public static RandomStream For(long seed, string region, Purpose purpose) =>
        region.Aggregate(new RandomStream(Mix((ulong)seed)).Branch((long)purpose), (stream, letter) => stream.Branch(letter)).Branch(-1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public readonly RandomStream Branch(long number) => new(Mix(Mix(state + Increment) + (ulong)number * Increment));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Mix(state += Increment);

    /// <summary>From 0 up to, and without, a limit. The bias is below one part in 2^32.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int limit) => (int)Math.BigMul(Next(), (ulong)limit, out _);

    /// <summary>Strictly between 0 and 1.</summary>
    public double NextDouble() => ((Next() >> 12) + 0.5) / (1L << 52);

    /// <summary>The factor that turns normal draws into those of Student's t: the root of the freedom over a chi-squared draw.</summary>
    /// <param name="freedom">An even number.</param>
    public double NextStudentScale(int freedom)
    {
        var product = 1.0;
        for (var pair = 0; pair < freedom / 2; pair++)
        {
            product *= NextDouble();
        }

        return Math.Sqrt(freedom / (-2 * Math.Log(product)));
    }

    /// <summary>A standard normal draw, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        while (true)
        {
            var x = 2 * NextDouble() - 1;
            var y = 2 * NextDouble() - 1;
            if (x * x + y * y is < 1 and var square)
            {
                return x * Math.Sqrt(-2 * Math.Log(square) / square);
            }
        }
    }
}
