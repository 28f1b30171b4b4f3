using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Computes tiles of random runs. One can pause after any row, and then stores its results and its open batch.</summary>
/// <param name="cut">The scenario's batches, ensemble by ensemble, as tiles.</param>
internal sealed class RandomWork(Plan plan, RegionPlan scenario, RunLayout layout, SimulatorPool pool, Cut cut) : IWork
{
    private RunsMessage found = new();

    public long Points => found.Points;

    public void Begin(ByteString brief) => found = new();

    /// <summary>Progress counts the rows that the tile's batches have taken.</summary>
    public void Run(TileBatch tiles)
    {
        var tile = cut[tiles.Tiles.First];
        var progress = tiles.Progress[0];
        var rows = scenario.Inputs.Rows + 1;
        using var saved = new BinaryReader(new MemoryStream(progress.State.ToByteArray()));
        var ofTile = progress.Steps == 0 ? new() : RunsMessage.Parser.ParseFrom(saved.ReadBytes(saved.ReadInt32()));
        for (var index = progress.Steps / rows; index < tile.Count; index++)
        {
            var (ensemble, place) = Math.DivRem(tile.First + index, layout.Batches.Pieces);
            if (scenario.Kernels.BrokenAt(scenario.Inputs, scenario.Grid.ValuesOf(ensemble * layout.Rows)).Any())
            {
                continue;
            }

            var batch = new RandomBatch(plan, scenario, layout, pool, ensemble, place);
            if (progress.Steps > index * rows)
            {
                batch.Restore(saved);
            }

            while (!batch.IsFinished)
            {
                batch.TakeRow();
                if (!batch.IsFinished && tiles.ShouldPause())
                {
                    tiles.Pause([new(index * rows + batch.RowsDone, Save(ofTile, batch))]);
                    return;
                }
            }

            batch.AddTo(ofTile);
        }

        found.MergeFrom(ofTile);
        found.Points = found.Runs.Count;
    }

    public IMessage Collect() => found;

    private static ByteString Save(RunsMessage finished, RandomBatch open)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(finished.CalculateSize());
        writer.Write(finished.ToByteArray());
        open.Save(writer);
        return UnsafeByteOperations.UnsafeWrap(bytes.ToArray());
    }
}
