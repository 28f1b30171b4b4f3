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
    /// <summary>What a stored sweep has computed, for a sweep whose first phase has this key.</summary>
    public static Computed Offer(StoredState state, string firstKey, SweepSource source)
    {
        var submission = state.Submission!;
        var computed = new Computed { PhaseKeys = { KeysOf(submission) } };
        if (computed.PhaseKeys.FirstOrDefault() != firstKey || state.IsOfAnotherBuild)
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
        var engine = (Sweep)sweep.Sweep;
        var same = sweep.Keys.Where(key => offer.PhaseKeys.Contains(key.Hash)).Select(key => key.Phase).ToHashSet();
        same.IntersectWith(KeptTally.PhasesThatStand(engine, offer.Tally.Memory));
        same.UnionWith(same.Count > 0 ? FirstReleaseOffer.OtherPhases(engine, offer) : []);
        var phases = offer.Phases.Where(phase => same.Contains(phase.Name) && (phase.IsWhole || phase.Done.Count > 0)).ToList();
        if (phases.Count == 0 || (offer.Fingerprint != source.Fingerprint && !IsAllThere(sweep.Sweep, offer, phases)))
        {
            return null;
        }

        // A phase that is only begun has its tiles numbered by the tuning that began it.
        var tuned = phases.TrueForAll(phase => phase.IsWhole) ? sweep : source.Open(sweep.Job, offer.Tuning.ToOptions());
        List<Tiles> tiles = [.. phases.SelectMany(phase => TilesOf(tuned.Sweep, phase)).Select(range => range.ToWire())];
        var names = phases.ConvertAll(phase => phase.Name);
        var tally = KeptTally.Make((Sweep)tuned.Sweep, offer.Tally.Memory, names, tiles.Sum(range => range.End - range.First));
        return new()
        {
            From = from,
            Tiles = { tiles },
            Tuning = tuned.Options.ToWire(),
            Tally = tally.Save().ToWire(),
            Fingerprint = source.Fingerprint,
            Notice = offer.Notice,
        };
    }

    /// <summary>From 0 to 1, with each phase counted by its weight.</summary>
    public static double ShareOf(this Kept kept, ISweep sweep) =>
        kept.Tiles.Sum(tiles => sweep.Phases[tiles.Phase].Weight * (tiles.End - tiles.First) / sweep.Phases[tiles.Phase].Tiles);

    /// <summary>
    /// A build that computes other numbers gives all or nothing, since the answer would otherwise be a mixture. Only phases that the
    /// first release did not have may be added, as they are when its finished sweeps are opened.
    /// </summary>
    private static bool IsAllThere(ISweep sweep, Computed offer, List<ComputedPhase> kept) => sweep.Phases.All(phase =>
        kept.Exists(one => one.Name == phase.Name && one.IsWhole)
            || (offer.IsOfFirstRelease && FirstRelease.Lacks(phase.Name)));

    /// <summary>They are worked out afresh, since an earlier release may have hashed the same settings otherwise.</summary>
    private static IEnumerable<string> KeysOf(Submitted submission)
    {
        try
        {
            return PhaseKeys.Of(JobCodec.Decode(submission.Job.Memory), Modules.All).Select(key => key.Hash);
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

    private static IEnumerable<TileRange> TilesOf(ISweep sweep, ComputedPhase computed)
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
