using SweepCluster.Cluster.Compatibility;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>How one sweep takes over the tiles of another: what the older one offers, and what the newer one keeps of it.</summary>
internal static class Reuse
{
    /// <summary>Whether a sweep with these keys may have something for the one that asks.</summary>
    public static bool IsMetBy(this GetComputed request, IReadOnlyList<string> keys) =>
        keys.Contains(request.FirstKey) || keys.Intersect(request.OriginKeys).Any();

    /// <summary>What a stored sweep has computed.</summary>
    public static Computed Offer(StoredState state, GetComputed request, SweepSource source)
    {
        var submission = state.Submission!;
        var computed = new Computed { PhaseKeys = { KeysOf(submission) } };
        if (!request.IsMetBy(computed.PhaseKeys) || state.IsOfAnotherBuild)
        {
            return computed;
        }

        computed.Tuning = submission.Tuning;
        computed.IsOfFirstRelease = submission.Fingerprint.StartsWith("1-", StringComparison.Ordinal);
        if (state.Outcome is not { } outcome)
        {
            computed.Fingerprint = source.Fingerprint;
            computed.Tally = state.Tally.Save().ToWire();
            computed.Notice = state.Notice;
            computed.Phases.Add(state.Sweep.Phases.Index().GroupBy(phase => phase.Item.Name).Select(alike => Describe(state, [.. alike])));
            return computed;
        }

        computed.Fingerprint = source.Continues(submission.Fingerprint) ? source.Fingerprint : "";
        computed.Tally = outcome.Tally;
        var names = outcome.Summary.Phases.Count == 0
            ? FirstRelease.Phases
            : outcome.Summary.Phases.Select(phase => phase.Name).Distinct();
        computed.Phases.Add(names.Select(name => new ComputedPhase { Name = name, IsWhole = true }));
        return computed;
    }

    /// <summary>What a sweep can keep of an offer, or null if that is nothing.</summary>
    /// <exception cref="InvalidDataException">The offered tally is damaged.</exception>
    public static Kept? Keep(OpenSweep sweep, string from, Computed offer, SweepSource source)
    {
        if (offer.Phases.Count == 0)
        {
            return null;
        }

        // A phase that is only begun has its tiles numbered by the tuning that began it.
        var phases = PhasesInCommon(sweep, offer);
        var tuned = (Sweep)(phases.TrueForAll(phase => phase.IsWhole) ? sweep : source.Open(sweep.Job, offer.Tuning.ToOptions())).Sweep;
        List<TileRange> tiles = [.. phases.SelectMany(phase => TilesOf(tuned, phase))];
        var tally = KeptTally.Make(tuned, offer.Tally.Memory, phases.ConvertAll(phase => phase.Name), tiles.Sum(range => range.Count));
        var origins = KeptTally.AddOrigins(tuned, tally, offer.Tally.Memory, ownOrigin: offer.PhaseKeys[^1]);
        tiles.AddRange(origins.Tiles);
        if (tiles.Count == 0 || (offer.Fingerprint != source.Fingerprint && !IsAllThere(tuned, offer, tiles)))
        {
            return null;
        }

        return new()
        {
            From = from,
            Tiles = { tiles.Select(range => range.ToWire()) },
            Origins = origins.Origins,
            Tuning = tuned.Options.ToWire(),
            Tally = tally.Save().ToWire(),
            Fingerprint = source.Fingerprint,
            Notice = offer.Notice,
        };
    }

    /// <summary>From 0 to 1, with each phase counted by its weight.</summary>
    public static double ShareOf(this Kept kept, ISweep sweep) =>
        kept.Tiles.Sum(tiles => sweep.Phases[tiles.Phase].Weight * (tiles.End - tiles.First) / sweep.Phases[tiles.Phase].Tiles);

    /// <summary>Those of the offered phases that have some tiles done, and whose numbers are the same in the new sweep.</summary>
    private static List<ComputedPhase> PhasesInCommon(OpenSweep sweep, Computed offer)
    {
        if (offer.PhaseKeys[0] != sweep.Keys.Phases[0].Hash)
        {
            return [];
        }

        var engine = (Sweep)sweep.Sweep;
        var same = sweep.Keys.Phases.Where(key => offer.PhaseKeys.Contains(key.Hash)).Select(key => key.Phase).ToHashSet();
        same.IntersectWith(KeptTally.PhasesThatStand(engine, offer.Tally.Memory));
        same.UnionWith(same.Count > 0 ? FirstReleaseOffer.OtherPhases(engine, offer) : []);
        return [.. offer.Phases.Where(phase => same.Contains(phase.Name) && (phase.IsWhole || phase.Done.Count > 0))];
    }

    /// <summary>
    /// A build that computes other numbers gives all or nothing, since the answer would otherwise be a mixture. Only phases that the
    /// first release did not have may be added, as they are when its finished sweeps are opened.
    /// </summary>
    private static bool IsAllThere(Sweep sweep, Computed offer, List<TileRange> kept) => sweep.Phases.Index().All(phase =>
        kept.Where(range => range.Phase == phase.Index).Sum(range => range.Count) == phase.Item.Tiles
            || (offer.IsOfFirstRelease && FirstRelease.Lacks(phase.Item.Name)));

    /// <summary>They are worked out afresh, since an earlier release may have hashed the same settings otherwise.</summary>
    private static IEnumerable<string> KeysOf(Submitted submission)
    {
        try
        {
            return SweepKeys.Of(JobCodec.Decode(submission.Job.Memory), Modules.All).Hashes;
        }
        catch (JobException)
        {
            return [];
        }
    }

    private static ComputedPhase Describe(StoredState state, (int Index, Phase Item)[] alike) => new()
    {
        Name = alike[0].Item.Name,
        IsWhole = alike.All(phase => state.TilesDone(phase.Index) == phase.Item.Tiles),
        Tiles = { alike.Select(phase => phase.Item.Tiles) },
        Done = { alike.SelectMany((phase, place) => state.DoneIn(phase.Index).Select(range => (range with { Phase = place }).ToWire())) },
    };

    private static IEnumerable<TileRange> TilesOf(Sweep sweep, ComputedPhase computed)
    {
        var alike = sweep.Phases.Index().Where(phase => phase.Item.Name == computed.Name).ToList();
        if (computed.IsWhole)
        {
            return alike.Select(phase => new TileRange(phase.Index, 0, phase.Item.Tiles));
        }

        return alike.Select(phase => phase.Item.Tiles).SequenceEqual(computed.Tiles)
            ? computed.Done.Select(tiles => tiles.ToRange() with { Phase = alike[tiles.Phase].Index })
            : throw new InvalidDataException($"The two sweeps cut the {computed.Name} into different tiles.");
    }
}
