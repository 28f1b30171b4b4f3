using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Running;
using static SweepCluster.Cluster.Operating.PlainText;

namespace SweepCluster.Cluster.Operating;

/// <summary>Sweeps, as an operator reads them.</summary>
public static class SweepText
{
    /// <summary>The start of an id that lists show: long enough to be unique, short enough to type.</summary>
    public static string ShortId(string id) => id[..Math.Min(id.Length, 12)];

    /// <summary>What a sweep took over from another, such as "search and 40 % of near-best, from sweep 1a2b", or null.</summary>
    internal static string? Kept(SweepStatus sweep)
    {
        string Describe(PhaseStatus phase)
        {
            var share = phase.TilesKept == phase.Tiles ? phase.Name : $"{Percent((double)phase.TilesKept / phase.Tiles)} of {phase.Name}";
            return phase.Name == BacktestPhase.PhaseName && sweep.KeptOrigins > 0
                ? $"{share} ({sweep.KeptOrigins:N0} earlier {(sweep.KeptOrigins == 1 ? "origin" : "origins")})"
                : share;
        }

        var parts = sweep.Phases.Where(phase => phase.TilesKept > 0).Select(Describe).ToList();
        var list = parts.Count > 1 ? $"{string.Join(", ", parts[..^1])} and {parts[^1]}" : parts.FirstOrDefault();
        return sweep.KeptFrom is { } from && list is not null ? $"{list}, from sweep {ShortId(from)}" : null;
    }

    /// <summary>What a submission did to a sweep that was already there, in sentences. There are none for a new sweep.</summary>
    internal static IEnumerable<string> Resubmitted(SweepStatus sweep)
    {
        if (sweep.Previous is not { } previous)
        {
            return [];
        }

        var name = previous.Name is null ? "" : $" as '{previous.Name}'";
        var owner = previous.Owner is null ? "" : $", owned by '{previous.Owner}'";
        var effect = previous.State switch
        {
            SweepState.Cancelled => $"It had been cancelled, and goes on from {Percent(sweep.ShareDone)}.",
            SweepState.Failed => $"It had failed, and goes on from {Percent(sweep.ShareDone)}.",
            SweepState.Paused => "It stays paused.",
            _ => "Nothing new was started.",
        };
        return [$"This sweep was already on the cluster{name}{owner}. {effect}", .. Relabelled(sweep)];
    }

    /// <summary>A sentence for each of the name, the owner and the priority that a submission changed.</summary>
    internal static IEnumerable<string> Relabelled(SweepStatus sweep)
    {
        if (sweep.Previous is not { } previous)
        {
            return [];
        }

        (string What, string Before, string After)[] parts =
        [
            ("name", Quoted(previous.Name), Quoted(sweep.Name)),
            ("owner", Quoted(previous.Owner), Quoted(sweep.Owner)),
            ("priority", $"{previous.Priority}", $"{sweep.Priority}"),
        ];
        return parts.Where(part => part.Before != part.After)
            .Select(part => $"The sweep's {part.What} was changed from {part.Before} to {part.After}.");

        static string Quoted(string? text) => text is null ? "none" : $"'{text}'";
    }

    internal static Reply List(IReadOnlyList<SweepStatus> sweeps, SweepFilter filter)
    {
        var shown = sweeps.Where(filter.Admits).ToArray();
        var none = sweeps.Count == 0 ? "The cluster has no sweeps. `sweep submit` starts one." : "No sweep of the cluster matches.";
        return new(shown, shown.Length == 0 ? [none] : ListLines(shown));
    }

    internal static Reply Detail(SweepStatus sweep) => new(sweep, DetailLines(sweep)) { IsFinal = sweep.HasEnded };

    internal static Reply Submitted(SweepStatus sweep) => new(sweep, DetailLines(sweep).Concat(Resubmitted(sweep)));

    internal static Reply Outcome(SweepStatus sweep) =>
        new(sweep, [$"Sweep {ShortId(sweep.Id)} is {State(sweep)}, {Percent(sweep.ShareDone)} done."]);

    internal static Reply Deleted(SweepStatus sweep) =>
        new(sweep, [$"Sweep {ShortId(sweep.Id)}{(sweep.Name is null ? "" : $" ({sweep.Name})")} is deleted."]);

    private static IEnumerable<string> ListLines(IReadOnlyList<SweepStatus> sweeps) => Table(
            ["id", "model", ">regions", "state", "phase", ">done", ">points/s", ">time left", ">retries", ">priority", "owner", "name"],
            sweeps.Select(sweep => new[]
            {
                ShortId(sweep.Id), sweep.Model, $"{sweep.Regions:N0}", State(sweep), sweep.Phase, Percent(sweep.ShareDone),
                Rate(sweep.PointsPerSecond), Duration(sweep.SecondsLeft), $"{sweep.Retries:N0}", $"{sweep.Priority}", sweep.Owner ?? "-",
                sweep.Name ?? "-",
            }))
        .Concat(sweeps.Where(sweep => (sweep.Failure ?? sweep.Notice) is not null)
            .Select(sweep => $"{ShortId(sweep.Id)}: {sweep.Failure ?? sweep.Notice}"));

    private static IEnumerable<string> DetailLines(SweepStatus sweep)
    {
        (string Name, string? Value)[] facts =
        [
            ("sweep", sweep.Id),
            ("name", sweep.Name),
            ("owner", sweep.Owner),
            ("priority", $"{sweep.Priority}"),
            ("model", sweep.Model),
            ("submitted", $"{sweep.Submitted.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC"),
            ("finished", sweep.Finished is { } finished ? $"{finished.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC" : null),
            ("state", State(sweep)),
            ("failure", sweep.Failure),
            ("notice", sweep.Notice),
            ("phase", sweep.Phase),
            ("done", $"{Percent(sweep.ShareDone)} ({sweep.TilesDone:N0} of {sweep.Tiles:N0} tiles, {sweep.Points:N0} points)"),
            ("kept", Kept(sweep)),
            ("points/s", Rate(sweep.PointsPerSecond)),
            ("time left", Duration(sweep.SecondsLeft)),
            ("leases", $"{sweep.Leases:N0}"),
            ("retries", $"{sweep.Retries:N0}"),
        ];
        var lines = facts.Where(fact => fact.Value is not null).Select(fact => $"{fact.Name,-11}{fact.Value}");

        // With no grid, the search of each region is of one point, and its leader is the optimiser's.
        var best = sweep.Points > sweep.Regions ? "best grid point (the estimate is in the results)" : "best fit";
        return sweep.Leaders.Count == 0 ? lines : lines.Append("").Concat(Table(
            ["region", ">loss", sweep.State == SweepState.Finished ? best : "best fit so far"],
            sweep.Leaders.Select(leader => new[]
            {
                leader.Region, $"{leader.Loss:G7}", string.Join(", ", leader.Parameters.Select(axis => $"{axis.Parameter} = {axis.Value}")),
            })));
    }

    private static string State(SweepStatus sweep) => sweep.State.ToString().ToLowerInvariant();
}
