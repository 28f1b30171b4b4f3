using Google.Protobuf;

namespace SweepCluster.Engine.Methods;

/// <summary>Work whose tile is many runs of the model, so that what some of them find adds up as the results of tiles do.</summary>
internal interface IDivisibleWork : IWork
{
    /// <summary>Whether a tile may take over a second or so, going by the model's size and the steps that it is allowed.</summary>
    bool HasLongTiles { get; }

    /// <summary>Computes the rest of a tile, and between any two of its parts yields the place that it has reached.</summary>
    /// <param name="place">0, or one that any thread has yielded. Places rise.</param>
    IEnumerable<long> RunFrom(long tile, long place);

    void IWork.Run(TileBatch batch)
    {
        foreach (var _ in RunFrom(batch.Tiles.First, place: 0))
        {
        }
    }
}

/// <summary>Lets divisible work pause. A tile's progress is its place, and a tally of what its parts before that have found.</summary>
/// <param name="newTally">Makes an empty one, of the work's method and region.</param>
internal sealed class PausingWork(IDivisibleWork work, Func<IMethodTally> newTally) : IWork
{
    private IMethodTally finished = null!;
    private ByteString known = ByteString.Empty;

    public long Points => finished.Points;

    /// <summary>Work with short tiles is left as it is, which spares it the tallies.</summary>
    public static IWork? WhereNeeded(IWork? work, Func<IMethodTally> newTally) =>
        work is IDivisibleWork { HasLongTiles: true } divisible ? new PausingWork(divisible, newTally) : work;

    public void Begin(ByteString brief)
    {
        known = brief;
        finished = newTally();
    }

    public void Run(TileBatch batch)
    {
        var progress = batch.Progress[0];
        work.Begin(known);
        var pausedAt = work.RunFrom(batch.Tiles.First, progress.Steps).FirstOrDefault(_ => batch.ShouldPause());
        var tally = pausedAt > 0 ? newTally() : finished;
        tally.Read(progress.State).Invoke();
        tally.Read(work.Collect().ToByteString()).Invoke();
        if (pausedAt > 0)
        {
            batch.Pause([new(pausedAt, tally.Write().ToByteString())]);
        }
    }

    public IMessage Collect() => finished.Write();
}
