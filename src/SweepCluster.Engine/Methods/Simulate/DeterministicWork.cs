using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Computes tiles of a model without draws, with a point in each lane.</summary>
/// <param name="cut">The scenario's points, as tiles.</param>
internal sealed class DeterministicWork(RegionPlan scenario, RunLayout layout, SimulatorPool pool, Cut cut) : IDivisibleWork
{
    private readonly DeterministicRuns runs = layout.DeterministicRunsOf(scenario, pool);
    private RunsMessage found = new();

    public long Points => found.Points;

    public bool HasLongTiles => cut.Size > runs.RunsInPart;

    public void Begin(ByteString brief) => found = new();

    /// <summary>A place is the next run's point.</summary>
    public IEnumerable<long> RunFrom(long tile, long place)
    {
        var summaries = new double[layout.Summaries.All.Count];
        var left = Enumerable.Range(0, cut[tile].Count).Select(i => cut[tile].First + i).Where(point => point >= place);
        foreach (var (index, points) in left.Chunk(runs.BatchSize).Index())
        {
            if (index > 0)
            {
                yield return points[0];
            }

            runs.Start(Array.ConvertAll(points, scenario.Grid.ValuesOf)).Advance(scenario.Inputs.Rows);
            foreach (var (run, point) in points.Index().Where(one => runs.IsPoint(one.Index)))
            {
                runs.Summarise(run, summaries);
                found.AddRun(point, summaries);
            }
        }
    }

    public IMessage Collect() => found;
}
