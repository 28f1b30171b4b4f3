using System.Runtime.CompilerServices;
using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Runs blocks of a scenario's designs, and keeps only their sums and the summaries of the first points.</summary>
/// <param name="cut">The blocks of all the scenario's groups, as tiles.</param>
internal sealed class SensitivityWork(Plan plan, RegionPlan scenario, DesignLayout layout, SimulatorPool pool, Cut cut) : IDivisibleWork
{
    private readonly DesignRunner runner = new(plan, layout, scenario, pool);
    private readonly bool[] isExpected = [.. layout.Summaries.All.Select(layout.Summaries.IsExpected)];
    private SensitivityTally found = new(scenario, layout);

    public long Points => found.Points;

    public bool HasLongTiles => cut.Size > 1;

    public void Begin(ByteString brief) => found = new(scenario, layout);

    /// <summary>A place counts the tile's blocks that are done.</summary>
    public IEnumerable<long> RunFrom(long tile, long place)
    {
        for (var done = place; done < cut[tile].Count; done++)
        {
            if (done > place)
            {
                yield return done;
            }

            var (group, block) = Math.DivRem(cut[tile].First + done, layout.Blocks.Pieces);
            Run(group, block);
        }
    }

    public IMessage Collect() => found.Write();

    private void Run(long group, long block)
    {
        var (gridPoint, replicate) = Math.DivRem(group, layout.Replicates);
        var design = new Design(layout, scenario, gridPoint);
        if (design.IsRuledOut)
        {
            return;
        }

        var points = layout.PointsOf((int)replicate, block);
        DesignRun[] runs = [.. points.SelectMany(design.RunsOf)];
        var summaries = runner.Summarise(runs);
        var quantities = Array.ConvertAll(isExpected, _ => new IndexSums(new double[IndexSums.LengthFor(layout.Inputs)]));
        foreach (var (place, point) in points.Index())
        {
            var first = place * layout.RunsOfPoint;
            AddPoint(quantities, runs[first], runs[first + 1], summaries.AsSpan(first, layout.RunsOfPoint));
            if (point < layout.SampleSize)
            {
                found.Add(new SampledRunMessage { GridPoint = gridPoint, Point = point, Summaries = { summaries[first] } });
            }
        }

        long IdOf(int run) => (long)points[run / layout.RunsOfPoint] * layout.RunsOfPoint + run % layout.RunsOfPoint;
        var firstFailed = Array.FindIndex(summaries, HasFailed);
        found.Add(new BlockSums(group, block, block + 1, quantities)
        {
            Runs = runs.Length,
            Failed = firstFailed < 0 ? 0 : summaries.Count(HasFailed),
            FirstFailed = firstFailed < 0 ? long.MaxValue : IdOf(firstFailed),
        });
    }

    /// <param name="summaries">Of each of the point's runs.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPoint(IndexSums[] quantities, DesignRun a, DesignRun b, ReadOnlySpan<double[]> summaries)
    {
        Span<bool> rises = stackalloc bool[layout.Inputs];
        var firstAxis = scenario.Grid.Axes.Count;
        for (var axis = firstAxis; axis < a.Values.Length; axis++)
        {
            rises[axis - firstAxis] = b.Values[axis] > a.Values[axis];
        }

        Span<double> values = stackalloc double[summaries.Length];
        for (var quantity = 0; quantity < quantities.Length; quantity++)
        {
            for (var run = 0; run < values.Length; run++)
            {
                values[run] = summaries[run][quantity];
            }

            quantities[quantity].Add(values, rises);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasFailed(double[] summaries)
    {
        for (var quantity = 0; quantity < summaries.Length; quantity++)
        {
            if (isExpected[quantity] && !double.IsFinite(summaries[quantity]))
            {
                return true;
            }
        }

        return false;
    }
}
