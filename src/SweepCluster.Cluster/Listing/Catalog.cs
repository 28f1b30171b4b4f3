using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Listing;

/// <summary>
/// The latest summary from every sweep's coordinator, as a state machine. It lists sweeps without waking those that have ended, and
/// limits how many are live. It remembers the version of a deleted sweep, so that a late summary cannot bring it back.
/// </summary>
internal sealed class Catalog
{
    /// <summary>How long room is kept for a sweep whose coordinator has not yet been heard from.</summary>
    private const double ReservationSeconds = 60;

    private readonly Dictionary<string, Summary> sweeps = [];
    private readonly Dictionary<string, double> reservedUntil = [];

    public void Apply(Event change)
    {
        var summary = change.Listed ?? throw new InvalidDataException("It holds an event that this build does not know.");
        sweeps[summary.Id] = summary;
    }

    public Event[] Snapshot() => [.. sweeps.Values.Select(summary => new Event { Listed = summary })];

    public Decision Handle(object message, Peer from, double now)
    {
        var decision = new Decision();
        foreach (var expired in reservedUntil.Where(entry => entry.Value < now).ToList())
        {
            reservedUntil.Remove(expired.Key);
        }

        switch (message)
        {
            case Admit admit when Reserve(admit.Sweep, now):
                decision.Send(from, new Noted());
                break;
            case Admit:
                decision.Refuse(
                    from,
                    Refusal.Types.Cause.Limit,
                    $"{ClusterLimits.LiveSweeps} sweeps are running or paused, which is the most there can be. "
                    + "Cancel one, or wait for one to finish.");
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

    private bool Reserve(string id, double now)
    {
        var live = Listing().Where(summary => summary.Stage.IsLive()).Select(summary => summary.Id).ToList();
        if (live.Contains(id) || sweeps.GetValueOrDefault(id)?.Stage == Stage.Finished)
        {
            return true;
        }

        return live.Count < ClusterLimits.LiveSweeps && reservedUntil.TryAdd(id, now + ReservationSeconds);
    }

    private void Note(Summary summary, Decision decision)
    {
        // At the same version the stage differs only where another build has taken the sweep over, and cannot run it.
        var known = sweeps.GetValueOrDefault(summary.Id);
        if (known is null || summary.Version > known.Version || (summary.Version == known.Version && summary.Stage != known.Stage))
        {
            decision.Events.Add(new() { Listed = summary });
            Apply(decision.Events[^1]);
            reservedUntil.Remove(summary.Id);
        }
    }

    /// <summary>A reserved sweep is listed as running, so that whoever reads the list asks its coordinator.</summary>
    private IEnumerable<Summary> Listing() => sweeps.Values
        .Where(summary => !summary.IsDeleted && !reservedUntil.ContainsKey(summary.Id))
        .Concat(reservedUntil.Keys.Select(id => new Summary { Id = id, Stage = Stage.Running }));
}
