using System.Globalization;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>
/// Lets a test hold a worker at a known point, to kill it there. While the file exists and holds a phase and a number, such as
/// <c>search 40</c>, the worker computes no more than so many tiles of that phase.
/// </summary>
internal sealed class TileGate(string? file)
{
    private readonly Lock counting = new();
    private long passed;

    /// <summary>Waits for the gate to let a tile through, and returns the range that may be computed: null once it is unwanted.</summary>
    public TileRange? Admit(TileRange range, string phase, Func<bool> isUnwanted)
    {
        while (Limit(phase) is { } limit)
        {
            lock (counting)
            {
                if (passed < limit)
                {
                    passed++;
                    return range with { End = range.First + 1 };
                }
            }

            if (isUnwanted())
            {
                return null;
            }

            Thread.Sleep(20);
        }

        return range;
    }

    /// <summary>Shares the file in every way. Otherwise Windows would refuse to open one that is being moved into place.</summary>
    private static string Read(string path)
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        return reader.ReadToEnd();
    }

    private long? Limit(string phase)
    {
        try
        {
            var words = file is null ? [] : Read(file).Split(' ');
            return words is [var name, var tiles] && name == phase && long.TryParse(tiles, CultureInfo.InvariantCulture, out var limit)
                ? limit
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
