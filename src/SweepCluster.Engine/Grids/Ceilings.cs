using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Grids;

/// <summary>
/// Upper bounds on a region's profiles, which is all that pruning needs of them. On a long axis neighbouring values share one, so
/// a brief stays small however long the axis is.
/// </summary>
internal static class Ceilings
{
    private const int MostPerAxis = 4_096;

    /// <summary>For each block of entries, the greatest of their losses. Null if nothing has been found yet.</summary>
    public static CeilingsMessage? Write(Minima? profiles, Grid grid)
    {
        if (profiles is null)
        {
            return null;
        }

        var message = new CeilingsMessage();
        foreach (var (first, count) in Blocks(grid))
        {
            message.Losses.Add(Wide.Greatest(profiles.Losses.AsSpan(first, count)));
        }

        return message;
    }

    /// <summary>Lowers a thread's own profiles to the ceilings, wherever it has found nothing as good.</summary>
    public static void Apply(CeilingsMessage? message, Grid grid, Minima profiles)
    {
        foreach (var ((first, count), loss) in Blocks(grid).Zip(message?.Losses ?? []))
        {
            profiles.Cap(first, count, loss);
        }
    }

    private static IEnumerable<(int First, int Count)> Blocks(Grid grid)
    {
        yield return (0, 1);
        foreach (var (first, values) in grid.FirstEntries.Zip(grid.Values))
        {
            var size = ((values.Length - 1) / MostPerAxis) + 1;
            for (var index = 0; index < values.Length; index += size)
            {
                yield return (first + index, Math.Min(size, values.Length - index));
            }
        }
    }
}
