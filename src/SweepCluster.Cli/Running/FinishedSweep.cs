using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Summaries;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Running;

/// <summary>A sweep with its final tally, wherever it ran. It writes the output files and prints the summary.</summary>
internal sealed record FinishedSweep(Sweep Sweep, byte[] Tally, RunRecord Record)
{
    private const string Report = "report.html";

    /// <summary>How many threads may work out the result and write it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Fetches a finished sweep's tally. After this the service is no longer needed.</summary>
    public static async Task<FinishedSweep> FetchAsync(
        ISweepService service, Sweep sweep, SweepStatus status, CancellationToken cancellation)
    {
        var nodes = service.NodesAsync(cancellation);
        var tally = await service.TallyAsync(status.Id, cancellation);
        return new(sweep, tally, new RunRecord(status, await nodes));
    }

    public async Task WriteAsync(ResultsFolder folder, CancellationToken cancellation)
    {
        // Each file is written atomically, so Ctrl-C need not wait for thousands of regions.
        var (result, files) = await Task.Run(() => Write(folder, cancellation), cancellation).WaitAsync(cancellation);
        Summary.Print(result);
        foreach (var kept in files.Kept)
        {
            Output.Warning($"A file that you had written or edited was in the way. It is now {folder.File(kept)}.");
        }

        if (result is { Simulation: null, Regions.Count: 0 })
        {
            throw CommandException.Failed($"No region could be fitted. The reasons are above, and in {folder.File(Report)}.");
        }

        if (result.Sensitivity?.Analyses.SelectMany(analysis => analysis.Quantities).All(quantity => quantity.Samples == 0) == true)
        {
            throw CommandException.Failed($"No sample gave any quantity a value. The reason is above, and in {folder.File(Report)}.");
        }

        if (result.Simulation?.Ensembles is [_, ..] ensembles && ensembles.All(ensemble => ensemble.Failed == ensemble.Runs.Count))
        {
            throw CommandException.Failed($"Every run stopped before its end. The reason is above, and in {folder.File(Report)}.");
        }

        var took = Numbers.Duration((DateTimeOffset.UtcNow - CommandRunner.Started).TotalSeconds);
        var runs = result.Sensitivity?.Analyses.Sum(analysis => analysis.Runs) ?? result.Simulation?.Runs.Count;
        var size = runs is null ? GridSize.AtEnd(Sweep, Record.Status.Points) : $": {Numbers.Counted(runs.Value, "run")}";
        Output.Note($"Done in {took}{size}. The results are in {folder.Path}; open {folder.File(Report)} first.");
    }

    private (SweepResult Result, WrittenFiles Files) Write(ResultsFolder folder, CancellationToken cancellation)
    {
        var result = Sweep.Finish(Tally, Threads, cancellation);
        try
        {
            var files = ResultFiles.Write(result.ToReport() with { Threads = Threads }, folder.Path);
            AtomicFile.Write(folder.File(RunRecord.FileName), Record.Write);
            return (result, files);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw folder.CannotWrite(error);
        }
    }
}
