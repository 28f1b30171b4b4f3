using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Listing;

/// <summary>
/// The latest summary from every sweep's coordinator, as a state machine. It lists sweeps without waking those that have ended, and
/// limits the number and the memory of those that are live. It remembers the version of a deleted sweep, so that a late summary
/// cannot bring it back.
/// </summary>
internal sealed class Catalog
{
    /// <summary>How long room is kept for a sweep whose coordinator has not yet been heard from.</summary>
    private const double ReservationSeconds = 60;

    private readonly Dictionary<string, Summary> sweeps = [];
    private readonly Dictionary<string, (double Until, long Bytes)> reservations = [];

    public void Apply(Event change)
    {
        var summary = change.Listed ?? throw new InvalidDataException("It holds an event that this build does not know.");
        sweeps[summary.Id] = summary;
    }

    public Event[] Snapshot() => [.. sweeps.Values.Select(summary => new Event { Listed = summary })];

    public Decision Handle(object message, Peer from, double now)
    {
        var decision = new Decision();
        foreach (var expired in reservations.Where(entry => entry.Value.Until < now).ToList())
        {
            reservations.Remove(expired.Key);
        }

        switch (message)
        {
            case Admit admit when Reserve(admit, now) is { } refusal:
                decision.Refuse(from, Refusal.Types.Cause.Limit, $"{refusal} Cancel one, or wait for one to finish.");
                break;
            case Admit:
                decision.Send(from, new Noted());
                break;
            case Summary summary:
                Note(summary, decision);
                decision.Send(from, new Noted { Version = summary.Version });
                break;
            case GetSweeps get:
                decision.Send(
                    from, new Sweeps { Summaries = { Listing().Where(each => each.Id.StartsWith(get.Prefix, StringComparison.Ordinal)) } });
                break;
        }

        return decision;
    }

    /// <summary>Keeps room for a sweep, or returns the reason why there is none.</summary>
    private string? Reserve(Admit admit, double now)
    {
        var live = Listing().Where(summary => summary.Stage.IsLive()).ToList();
        if (live.Exists(summary => summary.Id == admit.Sweep) || sweeps.GetValueOrDefault(admit.Sweep)?.Stage == Stage.Finished)
        {
            return null;
        }

        if (live.Count >= ClusterLimits.LiveSweeps)
        {
            return $"{ClusterLimits.LiveSweeps} sweeps are running or paused, which is the most there can be.";
        }

        // After a failure any one node may have to hold them all. A node of release 0.1.0 does not say what room it has.
        var taken = live.Sum(summary => summary.MemoryBytes);
        if (admit.RoomBytes > 0 && taken + admit.MemoryBytes > admit.RoomBytes)
        {
            return $"This sweep needs about {MemoryNeed.Show(admit.MemoryBytes)} of memory, and those that are running or paused need " +
                $"{MemoryNeed.Show(taken)} of the {MemoryNeed.Show(admit.RoomBytes)} that a coordinator's node has for sweeps.";
        }

        reservations[admit.Sweep] = (now + ReservationSeconds, admit.MemoryBytes);
        return null;
    }

    private void Note(Summary summary, Decision decision)
    {
        // At the same version the stage differs only where another build has taken the sweep over, and cannot run it.
        var known = sweeps.GetValueOrDefault(summary.Id);
        if (known is null || summary.Version > known.Version || (summary.Version == known.Version && summary.Stage != known.Stage))
        {
            decision.Events.Add(new() { Listed = summary });
            Apply(decision.Events[^1]);
            reservations.Remove(summary.Id);
        }
    }

    /// <summary>A reserved sweep is listed as running, so that whoever reads the list asks its coordinator.</summary>
    private IEnumerable<Summary> Listing() => sweeps.Values
        .Where(summary => !summary.IsDeleted && !reservations.ContainsKey(summary.Id))
        .Concat(reservations.Select(entry => new Summary { Id = entry.Key, Stage = Stage.Running, MemoryBytes = entry.Value.Bytes }));
}
