using Google.Protobuf;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Runs a batch's tiles side by side in lanes. They owe nothing to each other, and their results are laid end to end.</summary>
internal sealed class EstimateWork(Batcher batcher, Func<int, Checkpoint, Task<EstimateMessage>> runTile) : IWork
{
    /// <summary>The rounds of predictions before a pause. Going on repeats one or two, which must stay a small part of the work.</summary>
    private const int LeastRounds = 8;

    private EstimateMessage gathered = new();

    public void Begin(ByteString brief) => gathered = new();

    public void Run(TileBatch batch)
    {
        Checkpoint[] checkpoints = [.. batch.Progress.Select(progress => new Checkpoint(progress))];
        long Steps() => checkpoints.Sum(checkpoint => checkpoint.Steps);
        var stepsBefore = Steps();
        var rounds = 0;

        var tiles = batcher.RunUnless(
            () => ++rounds > LeastRounds && batch.ShouldPause() && Steps() > stepsBefore,
            () => Batcher.All(checkpoints.Select((checkpoint, i) => runTile((int)batch.Tiles.First + i, checkpoint))));
        if (tiles.IsCompleted)
        {
            Array.ForEach(tiles.GetAwaiter().GetResult(), gathered.MergeFrom);
        }
        else
        {
            batch.Pause(checkpoints.Select(checkpoint => checkpoint.Save()));
        }
    }

    public IMessage Collect() => gathered;
}
