using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Progress;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Cli.Running;

/// <summary>Takes a spec to its finished tally on a cluster, which may be one node in this process.</summary>
internal sealed class SpecRun(SpecFile spec, Submission submission)
{
    private Watcher? watcher;

    /// <summary>The last that was heard of the sweep, or null before it was submitted.</summary>
    public SweepStatus? Latest => watcher?.Latest;

    /// <summary>Says what a sweep took over from another, and returns whether it took anything.</summary>
    public static bool NoteKept(SweepStatus sweep)
    {
        if (SweepText.Kept(sweep) is { } kept)
        {
            Output.Note($"Kept {kept}.");
        }

        return sweep.KeptFrom is not null;
    }

    public void Announce()
    {
        var job = spec.Job;
        var grids = spec.Sweep.Grids;
        var subject = grids is [var only] ? only.Name : Numbers.Counted(grids.Count, job.Simulation is null ? "region" : "scenario");
        var runs = grids.Sum(grid => grid.Combinations) * job.Sensitivity?.RunsOfAnalysis(job.IsRandom);
        var again = job.Backtest is { Earlier.Count: > 0 and var earlier }
            ? $", and again at {Numbers.Counted(earlier, "earlier origin")}"
            : "";
        Output.Note(job.Simulation is null
            ? $"Fitting {job.Model.Name} to {subject}{GridSize.AtStart(spec.Sweep)}{again}."
            : $"Simulating {job.Model.Name}: {Numbers.Counted(grids.Count, "scenario")}{(runs is null ? "" : $", in {runs:N0} runs")}.");
        if (spec.Caution is { } caution)
        {
            Output.Note(caution);
        }

        spec.Warnings.ToList().ForEach(Output.Warning);
    }

    public async Task<FinishedSweep> CompleteAsync(ISweepService service, CancellationToken cancellation)
    {
        var first = await service.SubmitAsync(submission, cancellation);
        watcher = new(service, first);
        foreach (var change in SweepText.Relabelled(first))
        {
            Output.Note(change);
        }

        var isAllKept = NoteKept(first) && first.TilesDone == first.Phases.Sum(phase => phase.TilesKept);
        if (first.State == SweepState.Finished)
        {
            Output.Note(
                isAllKept ? "There is nothing left to compute." : "This sweep has already finished, so there is nothing to compute.");
        }
        else if (first.TilesDone > 0 && !isAllKept)
        {
            Output.Note($"Resuming at {Numbers.Percent(first.ShareDone)}: {first.TilesDone:N0} of {first.Tiles:N0} tiles are done.");
        }

        var last = await watcher.UntilFinishedAsync(cancellation);
        var finished = await FinishedSweep.FetchAsync(service, spec.Sweep, last, cancellation);
        var record = finished.Record with
        {
            Inputs = submission.Inputs,
            CommandStarted = CommandRunner.Started,
            TilesComputed = last.TilesDone - first.TilesDone,
        };
        return finished with { Record = record };
    }
}
