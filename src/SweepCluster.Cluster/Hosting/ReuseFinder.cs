using System.Collections.Concurrent;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Looks among the stored sweeps for the one that has computed most of what a submitted sweep needs.</summary>
internal sealed class ReuseFinder(NodeContext node, EntityClient entities)
{
    /// <summary>How many tallies are fetched for one submission.</summary>
    private const int MostOffers = 4;

    /// <summary>The catalog has no keys for sweeps of the first release, so each is asked for them once.</summary>
    private readonly ConcurrentDictionary<string, IReadOnlyList<string>> learnedKeys = [];

    /// <summary>Null if there is nothing to keep.</summary>
    public async Task<Kept?> FindAsync(OpenSweep sweep, CancellationToken cancellation)
    {
        var listed = (await entities.AskAsync<Sweeps>(CatalogActor.Id, new GetSweeps(), cancellation)).Summaries;
        if (sweep.Keys.Count == 0 || listed.Any(other => other.Id == sweep.Id && other.Stage == Stage.Finished))
        {
            return null;
        }

        Kept? best = null;
        var bestShare = 0.0;
        var offers = 0;
        foreach (var other in Candidates(sweep, listed))
        {
            if (await AskAsync(sweep, other.Id, cancellation) is not var (kept, share))
            {
                continue;
            }

            if (share > bestShare)
            {
                best = kept;
                bestShare = share;
            }

            if (++offers == MostOffers || bestShare > 1 - 1e-9)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The likeliest first.</summary>
    private IEnumerable<Summary> Candidates(OpenSweep sweep, IEnumerable<Summary> listed) => listed
        .Where(other => other.Id != sweep.Id && other.Model == sweep.Model && other.Regions == sweep.Regions)
        .Where(other => KeysOf(other)?.Contains(sweep.FirstKey) != false)
        .OrderByDescending(other => other.Stage == Stage.Finished)
        .ThenByDescending(other => sweep.Keys.Count(key => KeysOf(other)?.Contains(key.Hash) == true))
        .ThenByDescending(other => other.SubmittedUnixMs);

    private IReadOnlyList<string>? KeysOf(Summary other) =>
        other.PhaseKeys.Count > 0 ? other.PhaseKeys : learnedKeys.GetValueOrDefault(other.Id);

    /// <summary>A sweep that cannot be read or reached costs time, and must not stop another from being submitted.</summary>
    private async Task<(Kept Kept, double Share)?> AskAsync(OpenSweep sweep, string id, CancellationToken cancellation)
    {
        try
        {
            var offer = await entities.AskAsync<Computed>(id, new GetComputed { FirstKey = sweep.FirstKey }, cancellation);
            learnedKeys[id] = offer.PhaseKeys;
            return await Task.Run(() => Reuse.Keep(sweep, id, offer, node.Sweeps), cancellation) is { } kept
                ? (kept, kept.ShareOf(node.Sweeps.Open(sweep.Job, kept.Tuning.ToOptions()).Sweep))
                : null;
        }
        catch (Exception error) when (error is SweepServiceException or InvalidDataException)
        {
            node.Log.NotReused(id, error.Message);
            return null;
        }
    }
}
