using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Sums up a sweep for its status.</summary>
internal sealed class Progress(string sweep, StoredState state)
{
    /// <summary>Finding every region's leader takes a while, so for thousands of regions it is done less often than asked.</summary>
    private const double LeaderSecondsARegion = 0.0005;

    private RateMeter pointRate = new(0);
    private TimeLeft timeLeft = new(0, 0);
    private BestFit[] leaders = [];
    private double leadersFreshUntil;
    private long tilesForgotten;

    /// <summary>Tiles that this coordinator has merged, not counting those that it read back.</summary>
    public long TilesMerged { get; private set; }

    public long PointsMerged { get; private set; }

    /// <summary>In the present phase and its neighbours of the same name.</summary>
    public long TilesDoneInPhase => state.Sweep.Phases.Index()
        .Where(phase => phase.Item.Name == state.Sweep.Phases[state.Phase].Name)
        .Sum(phase => state.TilesDone(phase.Index));

    public void Restart(double now)
    {
        pointRate = new(now);
        timeLeft = new(now, state.ShareDone);
    }

    /// <summary>Keeps what is known of a deleted sweep out of the status of its next submission.</summary>
    public void Forget()
    {
        tilesForgotten = TilesMerged;
        leadersFreshUntil = 0;
    }

    public void Add(TileRange range, long points, double now)
    {
        pointRate.Add(points, now);
        timeLeft.Note(state.ShareDone, ShareAtPhaseEnd(), now);
        TilesMerged += range.Count;
        PointsMerged += points;
    }

    public Summary Summarise(bool withLeaders, double now)
    {
        if (state.Submission is not { } submission)
        {
            return new() { Id = sweep, Stage = Stage.Cancelled, Version = state.Staged.Version, IsDeleted = true };
        }

        var summary = state.Outcome?.Summary.Clone() ?? Unfinished(withLeaders, now);
        summary.Version = state.Staged.Version;
        summary.Label = submission.Label;
        summary.TilesComputed = TilesMerged - tilesForgotten;
        if (withLeaders)
        {
            summary.Inputs.Add(submission.Inputs);
        }
        else
        {
            summary.Leaders.Clear();
            summary.Phases.Clear();
        }

        return summary;
    }

    /// <summary>The summary to store with the tally, once the last tile is merged.</summary>
    public Summary Final()
    {
        var summary = Counts();
        summary.Stage = Stage.Finished;
        summary.Version = state.Staged.Version + 1;
        summary.ShareDone = 1;
        summary.Leaders.Add(state.Tally.Leaders().Select(Conversions.ToWire));
        return summary;
    }

    private Summary Unfinished(bool withLeaders, double now)
    {
        if (state.IsOfAnotherBuild)
        {
            var foreign = Heading();
            foreign.Stage = Stage.Failed;
            foreign.Failure = $"This sweep was begun by a build that computes other numbers ({state.Submission!.Fingerprint}). " +
                "Go back to that build to finish it, or submit it again to start it over.";
            return foreign;
        }

        var summary = Counts();
        summary.MemoryBytes = state.Need.OfCoordinator;
        if (state.IsRunning)
        {
            summary.PointsPerSecond = pointRate.PerSecond(now);
            if (timeLeft.Seconds(now) is { } seconds)
            {
                summary.SecondsLeft = seconds;
            }
        }

        if (withLeaders && (now >= leadersFreshUntil || !state.IsRunning))
        {
            leaders = [.. state.Tally.Leaders().Select(Conversions.ToWire)];
            leadersFreshUntil = now + (leaders.Length * LeaderSecondsARegion);
        }

        summary.Leaders.Add(leaders);
        return summary;
    }

    private double ShareAtPhaseEnd()
    {
        var phases = state.Sweep.Phases;
        return phases.TakeWhile((phase, index) => index <= state.Phase || phase.Name == phases[state.Phase].Name)
            .Sum(phase => phase.Weight);
    }

    private Summary Counts()
    {
        var summary = Heading();
        var phases = state.Sweep.Phases;
        var current = phases[Math.Min(state.Phase, phases.Count - 1)];
        summary.Phase = current.Name;
        summary.Points = state.Tally.Points;
        foreach (var (index, phase) in phases.Index())
        {
            if (summary.Phases.LastOrDefault()?.Name != phase.Name)
            {
                summary.Phases.Add(new PhaseCount { Name = phase.Name });
            }

            summary.Phases[^1].Tiles += phase.Tiles;
            summary.Phases[^1].Done += state.TilesDone(index);
            summary.Phases[^1].Kept += state.TilesKept(index);
        }

        summary.Tiles = summary.Phases.Sum(phase => phase.Tiles);
        summary.TilesDone = summary.Phases.Sum(phase => phase.Done);
        summary.ShareDone = state.ShareDone;
        return summary;
    }

    private Summary Heading() => new()
    {
        Id = sweep,
        Stage = state.Staged.Stage,
        Version = state.Staged.Version,
        Failure = state.Staged.Failure,
        Model = state.Submission!.Model,
        Regions = state.Submission.Regions,
        SubmittedUnixMs = state.Submission.UnixMs,
        Retries = state.Retries,
        PhaseKeys = { state.Submission.PhaseKeys },
        KeptFrom = state.Submission.KeptFrom,
        KeptOrigins = state.Submission.KeptOrigins,
    };
}
