using Google.Protobuf;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Wire;

/// <summary>Converts between messages and the types that the rest of the program uses.</summary>
internal static class Conversions
{
    /// <summary>This makes no copy, so the bytes must not change afterwards.</summary>
    public static ByteString ToWire(this byte[] bytes) => UnsafeByteOperations.UnsafeWrap(bytes);

    public static Tiles ToWire(this TileRange range) => new() { Phase = range.Phase, First = range.First, End = range.End };

    public static TileRange ToRange(this Tiles tiles) => new(tiles.Phase, tiles.First, tiles.End);

    public static Tuning ToWire(this SweepOptions options) =>
        new() { TilePoints = options.TilePoints, Prune = options.Prune, Share = options.Share, HasSingleTiles = !options.HasBundledTiles };

    public static SweepOptions ToOptions(this Tuning tuning) =>
        new() { TilePoints = tuning.TilePoints, Prune = tuning.Prune, Share = tuning.Share, HasBundledTiles = !tuning.HasSingleTiles };

    public static BestFit ToWire(this Leader leader) => new()
    {
        Region = leader.Region,
        Loss = leader.Loss,
        Parameters = { leader.Parameters.Select(each => each.Parameter) },
        Values = { leader.Parameters.Select(each => each.Value) },
    };

    public static Submit ToWire(this Submission submission, DateTimeOffset now)
    {
        var submit = new Submit
        {
            Job = UnsafeByteOperations.UnsafeWrap(submission.Job),
            Tuning = submission.Options.ToWire(),
            UnixMs = now.ToUnixTimeMilliseconds(),
            Request = (ulong)Random.Shared.NextInt64(1, long.MaxValue),
            KeepsLabel = submission.KeepsLabel,
            DefaultLabel = new() { Name = submission.DefaultName, Owner = submission.DefaultOwner },
            Inputs = { submission.Inputs.Select(input => new InputHash { Path = input.Path, Sha256 = input.Sha256 }) },
        };
        if (submission.Name is { } name)
        {
            submit.Name = name.Trim();
        }

        if (submission.Owner is { } owner)
        {
            submit.Owner = owner.Trim();
        }

        if (submission.Priority is { } priority)
        {
            submit.Priority = priority;
        }

        return submit;
    }

    public static bool IsLive(this Stage stage) => stage is Stage.Running or Stage.Paused;

    public static SweepStatus ToStatus(this Summary summary) => new()
    {
        Id = summary.Id,
        Name = summary.Label?.Name.OrNull(),
        Owner = summary.Label?.Owner.OrNull(),
        Priority = summary.Label?.Priority ?? 0,
        State = summary.Stage.ToState(),
        Model = summary.Model,
        Regions = summary.Regions,
        Submitted = DateTimeOffset.FromUnixTimeMilliseconds(summary.SubmittedUnixMs),
        Finished = summary.FinishedUnixMs == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(summary.FinishedUnixMs),
        Phase = summary.Phase,
        ShareDone = summary.ShareDone,
        Points = summary.Points,
        PointsPerSecond = summary.PointsPerSecond,
        SecondsLeft = summary.HasSecondsLeft ? summary.SecondsLeft : null,
        Tiles = summary.Tiles,
        TilesDone = summary.TilesDone,
        TilesComputed = summary.TilesComputed,
        Leases = summary.Leases,
        Retries = summary.Retries,
        Leaders = [.. summary.Leaders.Select(ToLeader)],
        Phases = [.. summary.Phases.Select(phase => new PhaseStatus(phase.Name, phase.Tiles, phase.Done, phase.Kept))],
        KeptFrom = summary.KeptFrom.OrNull(),
        KeptOrigins = summary.KeptOrigins,
        Inputs = [.. summary.Inputs.Select(input => new SweepInput(input.Path, input.Sha256))],
        Failure = summary.Failure.OrNull(),
        Notice = summary.Notice.OrNull(),
        Previous = summary.Previous is { Label: var label, Stage: var stage }
            ? new(label?.Name.OrNull(), label?.Owner.OrNull(), label?.Priority ?? 0, stage.ToState())
            : null,
    };

    public static SweepServiceException ToException(this Refusal refusal) => new(
        refusal.Cause switch
        {
            Refusal.Types.Cause.Invalid => SweepError.Invalid,
            Refusal.Types.Cause.NotFound => SweepError.NotFound,
            Refusal.Types.Cause.Conflict => SweepError.Conflict,
            Refusal.Types.Cause.Limit => SweepError.Limit,
            Refusal.Types.Cause.Storage => SweepError.Storage,
            _ => SweepError.Unavailable,
        },
        refusal.Message);

    /// <summary>Protobuf writes a missing text as an empty one.</summary>
    public static string? OrNull(this string text) => text.Length == 0 ? null : text;

    private static SweepState ToState(this Stage stage) => stage switch
    {
        Stage.Running => SweepState.Running,
        Stage.Paused => SweepState.Paused,
        Stage.Finished => SweepState.Finished,
        Stage.Cancelled => SweepState.Cancelled,
        _ => SweepState.Failed,
    };

    private static Leader ToLeader(BestFit fit) =>
        new(fit.Region, fit.Loss, [.. fit.Parameters.Select((name, index) => new AxisValue(name, fit.Values[index]))]);
}
