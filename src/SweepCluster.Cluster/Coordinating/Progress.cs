using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Sums up a sweep for its status.</summary>
internal sealed class Progress(string sweep, Ledger ledger)
{
    /// <summary>Finding every region's leader takes a while, so for thousands of regions it is done less often than asked.</summary>
    private const double LeaderSecondsARegion = 0.0005;

    private RateMeter _points = new(0);
    private RateMeter _share = new(0);
    private BestFit[] _leaders = [];
    private double _leadersFreshUntil;

    /// <summary>Tiles that this coordinator has merged, not counting those that it read back.</summary>
    public long TilesMerged { get; private set; }

    public long PointsMerged { get; private set; }

    public void Restart(double now) => (_points, _share) = (new(now), new(now));

    public void Add(TileRange range, long points, double now)
    {
        var phase = ledger.Sweep.Phases[range.Phase];
        _points.Add(points, now);
        _share.Add(phase.Weight * range.Count / phase.Tiles, now);
        (TilesMerged, PointsMerged) = (TilesMerged + range.Count, PointsMerged + points);
    }

    public Summary Summarise(bool withLeaders, double now)
    {
        var summary = ledger.Outcome?.Summary.Clone() ?? Unfinished(withLeaders, now);
        summary.TilesComputed = TilesMerged;
        if (!withLeaders)
        {
            summary.Leaders.Clear();
        }

        return summary;
    }

    /// <summary>The summary to store with the tally, once the last tile is merged.</summary>
    public Summary Final()
    {
        var summary = Counts();
        (summary.Stage, summary.Version, summary.ShareDone) = (Stage.Finished, ledger.Staged.Version + 1, 1);
        summary.Leaders.Add(ledger.Tally.Leaders().Select(Conversions.ToWire));
        return summary;
    }

    private Summary Unfinished(bool withLeaders, double now)
    {
        if (ledger.IsForeign)
        {
            var foreign = Heading();
            foreign.Stage = Stage.Failed;
            foreign.Failure = $"This sweep was begun by a build that computes other numbers ({ledger.Submission!.Fingerprint}). " +
                "Go back to that build to finish it, or submit it again to start it over.";
            return foreign;
        }

        var summary = Counts();
        if (ledger.IsRunning && _share.PerSecond(now) is > 0 and var rate)
        {
            (summary.PointsPerSecond, summary.SecondsLeft) = (_points.PerSecond(now), (1 - summary.ShareDone) / rate);
        }

        if (withLeaders && (now >= _leadersFreshUntil || !ledger.IsRunning))
        {
            _leaders = [.. ledger.Tally.Leaders().Select(Conversions.ToWire)];
            _leadersFreshUntil = now + (_leaders.Length * LeaderSecondsARegion);
        }

        summary.Leaders.Add(_leaders);
        return summary;
    }

    private Summary Counts()
    {
        var (summary, phases) = (Heading(), ledger.Sweep.Phases);
        var current = phases[Math.Min(ledger.Phase, phases.Count - 1)];
        (summary.Phase, summary.Points, summary.Tiles) = (current.Name, ledger.Tally.Points, phases.Sum(phase => phase.Tiles));
        summary.TilesDone = phases.Take(ledger.Phase).Sum(phase => phase.Tiles) + ledger.Done.Count;
        summary.ShareDone = Math.Min(
            1, phases.Take(ledger.Phase).Sum(phase => phase.Weight) + (current.Weight * ledger.Done.Count / current.Tiles));
        return summary;
    }

    private Summary Heading() => new()
    {
        Id = sweep,
        Stage = ledger.Staged.Stage,
        Version = ledger.Staged.Version,
        Failure = ledger.Staged.Failure,
        Model = ledger.Submission!.Model,
        Regions = ledger.Submission.Regions,
        SubmittedUnixMs = ledger.Submission.UnixMs,
        Retries = ledger.Retries,
    };
}
