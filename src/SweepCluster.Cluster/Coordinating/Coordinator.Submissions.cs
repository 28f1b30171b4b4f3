using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using static SweepCluster.Cluster.Wire.Refusal.Types;

namespace SweepCluster.Cluster.Coordinating;

internal sealed partial class Coordinator
{
    private void OnSubmit(Submit submit, double now)
    {
        var labelled = LabelAfter(submit);
        if (State.Submission is null || State.IsOfAnotherBuild)
        {
            Begin(submit, labelled, now);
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

    private void Begin(Submit submit, Labelled labelled, double now)
    {
        var sweep = source.Open(submit.Job.Memory, submit.Tuning.ToOptions());
        startedOver = State.IsOfAnotherBuild;
        var submitted = new Submitted
        {
            Job = submit.Job,
            Tuning = submit.Tuning,
            UnixMs = submit.UnixMs,
            Version = State.Staged.Version + 1,
            Fingerprint = source.Fingerprint,
            Model = sweep.Model,
            Regions = sweep.Regions,
            Label = labelled.Label,
            Inputs = { labelled.Inputs },
        };
        Store(new() { Submitted = submitted });
        AnnounceStage(now);

        // The source holds sweeps weakly, and the state has just opened this one again.
        GC.KeepAlive(sweep);
    }

    /// <summary>What was chosen in this submission wins over what the sweep has, and that over the defaults.</summary>
    private Labelled LabelAfter(Submit submit)
    {
        var known = State.Submission?.Label ?? new();
        var defaults = submit.DefaultLabel ?? new();
        return new()
        {
            Label = new()
            {
                Name = submit.Name.OrNull() ?? known.Name.OrNull() ?? defaults.Name,
                Owner = submit.Owner.OrNull() ?? known.Owner.OrNull() ?? defaults.Owner,
                Priority = submit.HasPriority ? submit.Priority : known.Priority,
            },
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
