using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Runs a batch's tiles side by side in lanes. They owe nothing to each other, and their results are laid end to end.</summary>
internal sealed class EstimateWork(Batcher batcher, Func<int, Checkpoint, Task<EstimateMessage>> runTile) : IWork
{
    /// <summary>
    /// The rounds of predictions before the first pause. Going on from a checkpoint repeats one or two, which must stay a small part.
    /// </summary>
    private const int LeastRounds = 8;

    private EstimateMessage gathered = new();

    // The batch that paused last. If it comes straight back, as it usually does, it goes on with nothing repeated.
    private Fits? paused;

    public void Begin(ByteString brief) => gathered = new();

    public void Run(TileBatch batch)
    {
        var fits = paused?.IsAt(batch) == true ? paused : Restore(batch);
        var stepsBefore = fits.Steps;
        var task = batcher.RunUntil(
            () => ++fits.Rounds > LeastRounds && batch.ShouldPause() && fits.Steps > stepsBefore,
            () => fits.Task ??= Batcher.All(fits.Checkpoints.Select((checkpoint, i) => runTile((int)batch.Tiles.First + i, checkpoint))));
        paused = task.IsCompleted ? null : fits;
        if (task.IsCompleted)
        {
            Array.ForEach(task.GetAwaiter().GetResult(), gathered.MergeFrom);
        }
        else
        {
            batch.Pause(fits.Checkpoints.Select(checkpoint => checkpoint.Save()));
        }
    }

    public IMessage Collect() => gathered;

    private Fits Restore(TileBatch batch)
    {
        batcher.Forget();
        return new(batch.Tiles, [.. batch.Progress.Select(progress => new Checkpoint(progress))]);
    }

    /// <summary>The tiles of a batch, while they run.</summary>
    private sealed record Fits(Piece Tiles, Checkpoint[] Checkpoints)
    {
        public Task<EstimateMessage[]>? Task { get; set; }

        public long Rounds { get; set; }

        public long Steps => Checkpoints.Sum(checkpoint => checkpoint.Steps);

        public bool IsAt(TileBatch batch) => batch.Tiles == Tiles && batch.Progress.Sum(progress => progress.Steps) == Steps;
    }
}
