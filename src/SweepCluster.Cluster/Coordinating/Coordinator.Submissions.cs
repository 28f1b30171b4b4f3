using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using static SweepCluster.Cluster.Wire.Refusal.Types;

namespace SweepCluster.Cluster.Coordinating;

internal sealed partial class Coordinator
{
    /// <summary>What the last submission found, so that a repeat of it is not told that its own sweep was already there.</summary>
    private (ulong Request, Previous? Found) lastSubmission;

    private void OnSubmit(Submit submit, Peer from, double now)
    {
        if (submit.Request == 0 || submit.Request != lastSubmission.Request)
        {
            lastSubmission = (submit.Request, State.Submission is { } known ? new() { Label = known.Label, Stage = ShownStage } : null);
        }

        BeginOrAttach(submit, now);
        FinishIfDone(now);
        var summary = Summarise(withLeaders: true, now);
        summary.Previous = lastSubmission.Found;
        decision.Send(from, summary);
    }

    private void BeginOrAttach(Submit submit, double now)
    {
        var labelled = LabelAfter(submit);
        var kept = submit.Kept?.Fingerprint == source.Fingerprint ? submit.Kept : null;
        if (State.Submission is null || State.IsOfAnotherBuild || IsFurtherOn(kept))
        {
            Begin(submit, labelled, kept, now);
            return;
        }

        if (!labelled.Label.Equals(State.Submission.Label ?? new()) || labelled.Inputs.Count != State.Submission.Inputs.Count)
        {
            Store(new() { Labelled = labelled });
            SendOfferAndSummary(now);
        }

        if (State.Staged.Stage is Stage.Cancelled or Stage.Failed)
        {
            Enter(Stage.Running, now);
        }
    }

    /// <summary>Whether to give up this sweep's own tiles for another's. Workers that are busy with it are not disturbed.</summary>
    private bool IsFurtherOn(Kept? kept) =>
        kept is not null && State.Outcome is null && State.Staged.Stage != Stage.Paused && table.Workers.Count == 0
        && kept.Tuning.Equals(State.Submission!.Tuning) && kept.ShareOf(State.Sweep) > State.ShareDone + 1e-9;

    private void Begin(Submit submit, Labelled labelled, Kept? kept, double now)
    {
        var tuning = kept?.Tuning ?? submit.Tuning;
        var sweep = source.Open(submit.Job.Memory, tuning.ToOptions());
        var submitted = new Submitted
        {
            Job = submit.Job,
            Tuning = tuning,
            UnixMs = submit.UnixMs,
            Version = State.Staged.Version + 1,
            Fingerprint = source.Fingerprint,
            Model = sweep.Model,
            Regions = sweep.Regions,
            Label = labelled.Label,
            Inputs = { labelled.Inputs },
            PhaseKeys = { sweep.Keys.Hashes },
            Kept = { kept?.Tiles ?? [] },
            KeptFrom = kept?.From ?? "",
            KeptOrigins = kept?.Origins ?? 0,
            Notice = State.IsOfAnotherBuild && kept is null
                ? "The stored progress came from a build that computes other numbers, so the sweep has started over."
                : kept?.Notice ?? "",
        };
        Store(new() { Submitted = submitted });
        if (kept is not null)
        {
            Store(new() { Restored = new() { Done = { kept.Tiles.Where(tiles => tiles.Phase == 0) }, Tally = kept.Tally } });
        }

        AnnounceStage(now);

        // The source holds sweeps weakly, and the state has just opened this one again.
        GC.KeepAlive(sweep);
    }

    /// <summary>What was chosen in this submission wins over what the sweep has, and that over the defaults.</summary>
    private Labelled LabelAfter(Submit submit)
    {
        var known = State.Submission?.Label ?? new();
        var defaults = submit.DefaultLabel ?? new();
        var chosen = new SweepLabel
        {
            Name = submit.Name.OrNull() ?? known.Name.OrNull() ?? defaults.Name,
            Owner = submit.Owner.OrNull() ?? known.Owner.OrNull() ?? defaults.Owner,
            Priority = submit.HasPriority ? submit.Priority : known.Priority,
        };
        return new()
        {
            Label = submit.KeepsLabel && State.Submission is not null ? known : chosen,
            Inputs = { State.Submission?.Inputs is { Count: > 0 } inputs ? inputs : submit.Inputs },
            Version = State.Staged.Version + 1,
        };
    }

    private void OnDelete(Peer from, double now)
    {
        if (IsLive)
        {
            decision.Refuse(from, Cause.Conflict, $"Sweep {id} {Describe()}, so it cannot be deleted. Cancel it first.");
            return;
        }

        if (!State.IsDeleted)
        {
            Store(new() { Deleted = State.Staged.Version + 1 });
            Progress.Forget();
        }

        decision.Erases = true;
        decision.Send(from, Summarise(withLeaders: false, now));
    }
}
