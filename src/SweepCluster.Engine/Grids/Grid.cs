using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Grids;

/// <summary>The swept axes of a region. A point is its number in grid order, the last axis varying fastest.</summary>
/// <remarks>Profiles are kept as one list of entries: entry 0 is the whole grid, and then comes each value of each axis.</remarks>
internal sealed class Grid
{
    /// <param name="rows">Those of a table, each of which is one more point at every combination of the other axes.</param>
    /// <param name="columns">How many of the last axes are that table's columns, and so move together.</param>
    public Grid(IReadOnlyList<Setting> axes, int rows = 1, int columns = 0)
    {
        Axes = axes;
        FirstColumn = axes.Count - columns;
        Combinations = rows;
        Values = [.. axes.Select(axis => axis.Values.ToArray())];
        IsOrdered = Array.ConvertAll(Values, RisesOrFalls);
        Strides = new long[axes.Count];
        FirstEntries = new int[axes.Count];
        for (var axis = 0; axis < axes.Count; axis++)
        {
            FirstEntries[axis] = Entries;
            Entries += Values[axis].Length;
        }

        Strides.AsSpan(FirstColumn).Fill(1);
        for (var axis = FirstColumn - 1; axis >= 0; axis--)
        {
            Strides[axis] = Combinations;
            Combinations *= Values[axis].Length;
        }
    }

    public IReadOnlyList<Setting> Axes { get; }

    /// <summary>The axes from this one on are the columns of a table.</summary>
    public int FirstColumn { get; }

    /// <summary>By axis and index.</summary>
    public double[][] Values { get; }

    /// <summary>By axis, whether its values only rise or only fall.</summary>
    public bool[] IsOrdered { get; }

    public long[] Strides { get; }

    public int[] FirstEntries { get; }

    public int Entries { get; } = 1;

    public long Combinations { get; }

    public int IndexOf(long point, int axis) => (int)(point / Strides[axis] % Values[axis].Length);

    public double ValueOf(long point, int axis) => Values[axis][IndexOf(point, axis)];

    public double[] ValuesOf(long point) => [.. Enumerable.Range(0, Axes.Count).Select(axis => ValueOf(point, axis))];

    /// <summary>Without the columns of a table, whose row tells more in fewer words.</summary>
    public AxisValue[] Describe(long point) =>
        [.. Axes.Take(FirstColumn).Select((axis, i) => new AxisValue(axis.Parameter, ValueOf(point, i)))];

    /// <summary>An axis's place in grid order, or -1.</summary>
    public int Find(string parameter) => Axes.Select(axis => axis.Parameter).ToList().IndexOf(parameter);

    /// <summary>The horizontal and vertical axes of a loss surface, or none in a grid of fewer than two.</summary>
    /// <param name="wanted">Their names. The longest axes stand in for any that the grid lacks.</param>
    public int[] SurfaceAxes(IReadOnlyList<string> wanted)
    {
        var longest = Enumerable.Range(0, Axes.Count).OrderByDescending(axis => Values[axis].Length);
        return Axes.Count < 2 ? [] : [.. wanted.Select(Find).Where(axis => axis >= 0).Concat(longest).Distinct().Take(2)];
    }

    /// <summary>The point with one index changed.</summary>
    public long With(long point, int axis, int index) => point + (index - IndexOf(point, axis)) * Strides[axis];

    /// <summary>An axis's indices, from its least value to its greatest.</summary>
    public int[] Rising(int axis)
    {
        int[] indices = [.. Enumerable.Range(0, Values[axis].Length)];
        Array.Sort([.. Values[axis]], indices);
        return indices;
    }

    private static bool RisesOrFalls(double[] values)
    {
        var (rises, falls) = (false, false);
        for (var i = 1; i < values.Length; i++)
        {
            rises |= values[i] > values[i - 1];
            falls |= values[i] < values[i - 1];
        }

        return !(rises && falls);
    }
}
