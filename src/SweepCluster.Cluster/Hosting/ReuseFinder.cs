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
    /// <summary>How many tallies are fetched for one submission, of finished sweeps and again of others.</summary>
    private const int MostOffers = 4;

    /// <summary>The catalog has no keys for sweeps of the first release, so each is asked for them once.</summary>
    private readonly ConcurrentDictionary<string, IReadOnlyList<string>> learnedKeys = [];

    /// <summary>Null if there is nothing to keep.</summary>
    public async Task<Kept?> FindAsync(OpenSweep sweep, CancellationToken cancellation)
    {
        var listed = (await entities.AskAsync<Sweeps>(CatalogActor.Id, new GetSweeps(), cancellation)).Summaries;
        if (sweep.Keys.Phases.Count == 0 || listed.Any(other => other.Id == sweep.Id && other.Stage == Stage.Finished))
        {
            return null;
        }

        Kept? best = null;
        var bestShare = 0.0;
        Dictionary<bool, int> offersByFinished = [];
        foreach (var other in Candidates(sweep, listed))
        {
            var isFinished = other.Stage == Stage.Finished;
            var offers = offersByFinished.GetValueOrDefault(isFinished);
            if (offers == MostOffers || await AskAsync(sweep, other.Id, cancellation) is not var (kept, share))
            {
                continue;
            }

            offersByFinished[isFinished] = offers + 1;
            if (share > bestShare)
            {
                best = kept;
                bestShare = share;
            }

            if (bestShare > 1 - 1e-9)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The likeliest first.</summary>
    private IEnumerable<Summary> Candidates(OpenSweep sweep, IEnumerable<Summary> listed) => listed
        .Where(other => other.Id != sweep.Id && other.Model == sweep.Model)
        .Where(other => KeysOf(other) is { } keys ? sweep.Keys.Request.IsMetBy(keys) : other.Regions == sweep.Regions)
        .OrderByDescending(other => other.Stage == Stage.Finished)
        .ThenByDescending(other => sweep.Keys.Hashes.Intersect(KeysOf(other) ?? []).Count())
        .ThenByDescending(other => other.SubmittedUnixMs);

    private IReadOnlyList<string>? KeysOf(Summary other) =>
        other.PhaseKeys.Count > 0 ? other.PhaseKeys : learnedKeys.GetValueOrDefault(other.Id);

    /// <summary>A sweep that cannot be read or reached costs time, and must not stop another from being submitted.</summary>
    private async Task<(Kept Kept, double Share)?> AskAsync(OpenSweep sweep, string id, CancellationToken cancellation)
    {
        try
        {
            var offer = await entities.AskAsync<Computed>(id, sweep.Keys.Request, cancellation);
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
