using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;

namespace SweepCluster.Engine.Running;

/// <summary>
/// Computes a tile of a back-test as a small sweep of its own, with the inner tiles in order. So a paused tile's state is just that sweep's
/// tally, whose count of open tiles tells the place. Its steps count its pauses.
/// </summary>
internal sealed class BacktestWork(BacktestPhase phase, SimulatorPool pool) : IWork
{
    /// <summary>A thread has one lease running and one queued, and takes turns with them while their tiles pause.</summary>
    public const int OriginsHeld = 2;

    private readonly List<Agenda> held = [];
    private EarlierForecastsMessage finished = new();

    public void Begin(ByteString brief) => finished = new();

    public void Run(TileBatch batch)
    {
        var (origin, regions) = phase.Locate(batch.Tiles.First);
        var whole = Hold(origin.Open());
        var agenda = whole.ToForecast(Array.ConvertAll(regions, region => whole.Regions[region]));
        var progress = batch.Progress[0];
        var tally = new Tally(agenda, origin.Key);
        if (progress.Steps > 0)
        {
            tally.Load(progress.State.Memory);
        }

        RunUntil(batch.ShouldPause, agenda, tally);
        if (tally.OpenTiles > 0)
        {
            batch.Pause([new(progress.Steps + 1, UnsafeByteOperations.UnsafeWrap(tally.Save()))]);
            return;
        }

        foreach (var region in regions)
        {
            var forecast = tally.Regions[region].Part<ForecastTally>().Write().ToByteString();
            finished.Forecasts.Add(new EarlierForecastMessage { Origin = origin.Key, Region = region, Forecast = forecast });
        }
    }

    public IMessage Collect() => finished;

    private void RunUntil(Func<bool> shouldPause, Agenda agenda, Tally tally)
    {
        var runner = new TileRunner(agenda, pool);
        do
        {
            var range = agenda.NextRange(tally.OpenTiles);
            var outcome = runner.Run(range, tally.Brief(range), stop: shouldPause, pause: shouldPause);
            tally.Merge(outcome.Done, outcome.Partial);
        }
        while (tally.OpenTiles > 0 && !shouldPause());
    }

    private Agenda Hold(Agenda agenda)
    {
        held.Remove(agenda);
        if (held.Count == OriginsHeld)
        {
            held.RemoveAt(0);
        }

        held.Add(agenda);
        return agenda;
    }
}
