using SweepCluster.Cli.Progress;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Cli.Running;

/// <summary>Takes a spec to its finished tally on a cluster, which may be one node in this process.</summary>
internal sealed class SpecRun(SpecFile spec, Submission submission)
{
    private Watcher? watcher;

    /// <summary>The last that was heard of the sweep, or null before it was submitted.</summary>
    public SweepStatus? Latest => watcher?.Latest;

    public void Announce()
    {
        var job = spec.Job;
        var grids = spec.Sweep.Grids;
        var subject = grids is [var only] ? only.Name : Numbers.Counted(grids.Count, job.Simulation is null ? "region" : "scenario");
        Output.Note(job.Simulation is null
            ? $"Fitting {job.Model.Name} to {subject}{GridSize.AtStart(spec.Sweep)}."
            : $"Simulating {job.Model.Name}: {Numbers.Counted(grids.Count, "scenario")}.");
    }

    public async Task<FinishedSweep> CompleteAsync(ISweepService service, CancellationToken cancellation)
    {
        var first = await service.SubmitAsync(submission, cancellation);
        watcher = new(service, first);
        if (first.State == SweepState.Finished)
        {
            Output.Note("This sweep has already finished, so there is nothing to compute.");
        }
        else if (first.TilesDone > 0)
        {
            Output.Note($"Resuming at {Numbers.Percent(first.ShareDone)}: {first.TilesDone:N0} of {first.Tiles:N0} tiles are done.");
        }

        var last = await watcher.UntilFinishedAsync(cancellation);
        var finished = await FinishedSweep.FetchAsync(service, spec.Sweep, last, last.TilesDone - first.TilesDone, cancellation);
        return finished with { Record = finished.Record with { Inputs = submission.Inputs } };
    }
}
