using SweepCluster.Cluster.Compatibility;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>What outlives a coordinator: the job, the tiles that are done and their tally. Only events change it.</summary>
internal sealed class StoredState(SweepSource source)
{
    private OpenSweep? open;
    private ITally? tally;
    private Lazy<Upgrade?> upgrade = new(() => null);

    /// <summary>Null until the job arrives.</summary>
    public Submitted? Submission { get; private set; }

    public Staged Staged { get; private set; } = new();

    public Finished? Outcome { get; private set; }

    public int Phase { get; private set; }

    /// <summary>Of the current phase. Earlier phases are wholly done, and later ones have only the tiles that were kept.</summary>
    public TileSet Done { get; } = new();

    public long Retries { get; private set; }

    /// <summary>There was a sweep, and only its version is left, so that a new submission counts on from it.</summary>
    public bool IsDeleted => Submission is null && Staged.Version > 0;

    /// <summary>
    /// The sweep was begun by a build that computes other numbers, and is not finished.
    /// This build must neither read nor add to its tally.
    /// </summary>
    public bool IsOfAnotherBuild => Submission is not null && Outcome is null && !source.Continues(Submission.Fingerprint);

    public bool IsRunning => Submission is not null && !IsOfAnotherBuild && Staged.Stage == Stage.Running;

    public bool HasTilesLeft => Phase < Sweep.Phases.Count;

    /// <summary>Why tiles that were stored are computed again, or else empty.</summary>
    public string Notice => upgrade.Value?.Notice ?? Submission!.Notice;

    public ISweep Sweep => Open.Sweep;

    public MemoryNeed Need => Open.Need;

    public ITally Tally => tally ??= Sweep.Begin();

    /// <summary>From 0 to 1, with each phase counted by its weight.</summary>
    public double ShareDone => Math.Min(1, Sweep.Phases.Select((phase, index) => phase.Weight * TilesDone(index) / phase.Tiles).Sum());

    private bool IsOfEarlierRelease =>
        Submission is not null && Outcome is null && !IsOfAnotherBuild && Submission.Fingerprint != source.Fingerprint;

    // It is opened at first use, since a finished sweep needs no engine.
    private OpenSweep Open => open ??= source.Open(Submission!.Job.Memory, Submission.Tuning.ToOptions());

    public long TilesDone(int phase) => phase.CompareTo(Phase) switch
    {
        < 0 => Sweep.Phases[phase].Tiles,
        0 => Done.Count,
        _ => TilesKept(phase),
    };

    /// <summary>Tiles that were taken over from another sweep.</summary>
    public long TilesKept(int phase) => KeptIn(phase).Sum(range => range.Count);

    public IEnumerable<TileRange> DoneIn(int phase) => phase.CompareTo(Phase) switch
    {
        < 0 => [new(phase, 0, Sweep.Phases[phase].Tiles)],
        0 => Done.Runs.Select(run => new TileRange(phase, run.First, run.End)),
        _ => KeptIn(phase),
    };

    /// <summary>What a preview needs of one region. It is empty if there is nothing to preview.</summary>
    public byte[] PreviewOf(string region) =>
        Outcome is null && !IsOfAnotherBuild && Tally is Tally engine ? engine.SaveForPreview(region) : [];

    /// <summary>
    /// Whether these are tiles of the current phase, none of which has been counted. An empty range, which carries a tile's progress,
    /// stands for that tile.
    /// </summary>
    public bool IsPending(TileRange range)
    {
        var end = range.Count == 0 ? range.First + 1 : range.End;
        return range.Phase == Phase && HasTilesLeft && range.First >= 0 && range.First < end
            && end <= Sweep.Phases[Phase].Tiles && end <= Sweep.RangeEnd(Phase, range.First) && !Done.Overlaps(range.First, end);
    }

    /// <exception cref="InvalidDataException">The event cannot follow those before it. Nothing has changed.</exception>
    public void Apply(Event change)
    {
        switch (change.KindCase)
        {
            case Event.KindOneofCase.Submitted:
                Reset(change.Submitted, change.Submitted.Version);
                break;
            case Event.KindOneofCase.Deleted:
                Reset(null, change.Deleted);
                break;
            case var _ when Submission is null:
                throw new InvalidDataException("The job is missing.");
            case Event.KindOneofCase.Merged or Event.KindOneofCase.Restored when IsOfAnotherBuild:
                break;
            case Event.KindOneofCase.Merged when !Stands(change.Merged.Tiles):
                break;
            case Event.KindOneofCase.Merged:
                Merge(change.Merged);
                break;
            case Event.KindOneofCase.Restored:
                Restore(upgrade.Value?.Cut(change.Restored, Submission) ?? change.Restored);
                break;
            case Event.KindOneofCase.Retried:
                Retries += change.Retried;
                break;
            case Event.KindOneofCase.Staged:
                Staged = change.Staged;
                break;
            case Event.KindOneofCase.Labelled:
                Relabel(change.Labelled);
                break;
            case Event.KindOneofCase.Finished:
                Outcome = change.Finished;
                Close();
                Staged = new() { Stage = Stage.Finished, Version = Outcome.Summary.Version };
                break;
            default:
                throw new InvalidDataException("It holds an event that this build does not know.");
        }
    }

    /// <summary>The fewest events that lead to this state.</summary>
    public Event[] Snapshot()
    {
        if (Submission is null)
        {
            return [new() { Deleted = Staged.Version }];
        }

        if (Outcome is not null)
        {
            return [new() { Submitted = Submission }, new() { Finished = Outcome }, new() { Staged = Staged }];
        }

        var done = DoneIn(Phase).Select(range => range.ToWire());
        var restored = new Restored { Phase = Phase, Done = { done }, Tally = Tally.Save().ToWire() };
        return [new() { Submitted = Submission }, new() { Restored = restored }, new() { Retried = Retries }, new() { Staged = Staged }];
    }

    /// <summary>The events that make a sweep of an earlier release one of this build. None if nothing in it has been corrected.</summary>
    public Event[] Upgraded() => upgrade.Value is { } pending ? [new() { Submitted = pending.Renew(Submission!) }, .. Snapshot()[1..]] : [];

    private void Reset(Submitted? submission, long version)
    {
        Submission = submission;
        Staged = new() { Version = version };
        Outcome = null;
        Close();
        Phase = 0;
        Retries = 0;
        Done.Clear();
    }

    private void Close()
    {
        open = null;
        tally = null;
        upgrade = new(() => IsOfEarlierRelease ? Upgrade.Of(Sweep, Submission!.Fingerprint) : null);
    }

    private bool Stands(Tiles tiles) => upgrade.Value?.Keeps(tiles) ?? true;

    private void Restore(Restored restored)
    {
        tally = Sweep.Restore(restored.Tally.Memory);
        Phase = restored.Phase;
        restored.Done.ToList().ForEach(run => Done.Add(run.First, run.End));
        SkipWhatIsDone();
    }

    // These are copies, since the events that the originals came in may not have been written yet.
    private void Relabel(Labelled labelled)
    {
        Submission = new(Submission) { Label = labelled.Label };
        Submission.Inputs.Clear();
        Submission.Inputs.Add(labelled.Inputs);
        Staged = new(Staged) { Version = labelled.Version };
    }

    private void Merge(Merged merged)
    {
        var range = merged.Tiles.ToRange();
        if (!IsPending(range))
        {
            throw new InvalidDataException($"Tiles {range.First} to {range.End - 1} are out of place, or counted twice.");
        }

        Tally.Merge(range, merged.Partial.Memory);
        if (range.Count > 0)
        {
            Done.Add(range.First, range.End);
            SkipWhatIsDone();
        }
    }

    private void SkipWhatIsDone()
    {
        while (HasTilesLeft && Done.Count == Sweep.Phases[Phase].Tiles)
        {
            Phase++;
            Done.Clear();
            foreach (var range in KeptIn(Phase))
            {
                Done.Add(range.First, range.End);
            }
        }
    }

    private IEnumerable<TileRange> KeptIn(int phase) =>
        Submission!.Kept.Where(tiles => tiles.Phase == phase && Stands(tiles)).Select(Conversions.ToRange);
}
