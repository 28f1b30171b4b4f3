using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>What is kept of the raw losses of a grid's points, however many they are. The order of arrival makes no difference.</summary>
internal sealed class GridScores
{
    /// <summary>Enough for the points of some hundreds of path filters.</summary>
    private const int SampleSize = 256;

    /// <summary>A figure shows no more.</summary>
    private const int MostCellsAcross = 200;

    private readonly RegionPlan region;
    private readonly Grid grid;

    // The surface's two axes, if there are two, and for each the cell of each of its values.
    private readonly int[] axes;
    private readonly int[][] cells;
    private readonly Minima surface;

    // Priority sampling (Duffield, Lund and Thorup, 2007): a point's priority is its likelihood over a uniform draw, and its
    // rank is minus the log of that. The sample has the first ranks and one more, whose priority is the least weight of the others.
    private readonly SortedSet<(double Rank, long Point, double Loss)> sample = [];

    public GridScores(Job job, RegionPlan region)
    {
        this.region = region;
        grid = region.Grid;
        Profiles = new(grid.Entries);
        axes = grid.SurfaceAxes(job.Report.Surface);
        cells = Array.ConvertAll(axes, CellsOf);
        surface = new(axes.Length == 0 ? 0 : Across(axes[0]) * Across(axes[1]));
    }

    /// <summary>How many keep every bound.</summary>
    public long Points { get; private set; }

    public Minima Profiles { get; }

    /// <summary>At how many points an argument went out of range.</summary>
    public long Faults { get; private set; }

    public (long Point, string Text)? FirstFault { get; private set; }

    public static long MostBytes(Grid grid) => 512 + 20 * SampleSize
        + Minima.MostBytes(grid.Entries + (int)Math.Min(grid.Combinations, MostCellsAcross * MostCellsAcross), grid.Combinations);

    /// <param name="faultText">Empty if no argument went out of range.</param>
    public void Offer(long point, double loss, string faultText)
    {
        Points++;
        AddFaults(faultText.Length > 0 ? 1 : 0, point, faultText);
        if (!double.IsFinite(loss))
        {
            return;
        }

        Profiles.Offer(0, loss, point);
        for (var axis = 0; axis < grid.Axes.Count; axis++)
        {
            Profiles.Offer(grid.FirstEntries[axis] + grid.IndexOf(point, axis), loss, point);
        }

        if (axes is [var x, var y])
        {
            surface.Offer(cells[1][grid.IndexOf(point, y)] * Across(x) + cells[0][grid.IndexOf(point, x)], loss, point);
        }

        AddToSample(point, loss);
    }

    public bool Fits(GridScoresMessage message) => message.Points >= 0 && message.Points <= grid.Combinations - Points
        && Minima.Fits(message.Profiles, grid.Entries, grid.Combinations)
        && Minima.Fits(message.Surface, surface.Losses.Length, grid.Combinations)
        && message.Sample.Count == message.SampleLosses.Count && message.SampleLosses.All(double.IsFinite)
        && message.Sample.Append(message.FaultPoint).All(point => point >= 0 && point < grid.Combinations);

    public void Add(GridScoresMessage message)
    {
        Points += message.Points;
        Profiles.Add(message.Profiles);
        surface.Add(message.Surface);
        AddFaults(message.Faults, message.FaultPoint, message.Fault);
        foreach (var (point, loss) in message.Sample.Zip(message.SampleLosses))
        {
            AddToSample(point, loss);
        }
    }

    public GridScoresMessage Write() => new()
    {
        Points = Points,
        Profiles = Profiles.AllIfAny(),
        Surface = surface.AllIfAny(),
        Sample = { sample.Select(one => one.Point) },
        SampleLosses = { sample.Select(one => one.Loss) },
        Faults = Faults,
        FaultPoint = FirstFault?.Point ?? 0,
        Fault = FirstFault?.Text ?? "",
    };

    /// <summary>The best point and those of the sample, in rising order of loss.</summary>
    public IEnumerable<(long Point, double Loss)> Leaders() => sample.Select(one => (one.Point, one.Loss))
        .Concat(Profiles.Has(0) ? [(Profiles.PointOf(0), Profiles.Losses[0])] : [])
        .Distinct()
        .OrderBy(one => (one.Loss, one.Point));

    /// <summary>Points whose weights stand for the likelihood of the whole grid.</summary>
    public WeightedPoints Weighted()
    {
        var least = Profiles.Losses[0];
        var floor = sample.Count > SampleSize ? Math.Exp(least - sample.Max.Rank) : 0;
        var kept = sample.Take(SampleSize).ToList();
        var weights = kept.ConvertAll(one => Math.Max(Math.Exp(least - one.Loss), floor));
        return new(kept.ConvertAll(one => region.FreePointAt(one.Point)), weights);
    }

    /// <summary>The least loss in each cell, over every other axis. Null for a grid of fewer than two axes.</summary>
    public LossSurface? Surface()
    {
        Setting Middles(int axis, int[] cellOf) => new(
            grid.Axes[axis].Parameter,
            [.. grid.Rising(axis).GroupBy(index => cellOf[index]).Select(cell => grid.Values[axis][cell.ElementAt(cell.Count() / 2)])]);

        var losses = Array.ConvertAll(surface.Losses, raw => double.IsFinite(raw) ? region.Scale.Report(raw) : double.NaN);
        return axes is [var x, var y] ? new(Middles(x, cells[0]), Middles(y, cells[1]), losses) : null;
    }

    private int Across(int axis) => Math.Min(MostCellsAcross, grid.Values[axis].Length);

    private int[] CellsOf(int axis)
    {
        var cellOf = new int[grid.Values[axis].Length];
        foreach (var (rank, index) in grid.Rising(axis).Index())
        {
            cellOf[index] = (int)((long)rank * Across(axis) / cellOf.Length);
        }

        return cellOf;
    }

    private void AddToSample(long point, double loss)
    {
        sample.Add((loss + Math.Log(new RandomStream(0).Branch(point).NextDouble()), point, loss));
        if (sample.Count > SampleSize + 1)
        {
            sample.Remove(sample.Max);
        }
    }

    private void AddFaults(long count, long point, string text)
    {
        Faults += count;
        if (count > 0 && (FirstFault is null || point < FirstFault.Value.Point))
        {
            FirstFault = (point, text);
        }
    }
}
