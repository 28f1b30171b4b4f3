using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Progress;
using SweepCluster.Cli.Running;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Clusters;

/// <summary><c>sweep results</c>. It needs no spec, since the cluster keeps the job.</summary>
internal sealed class ResultsCommand
{
    private readonly ClientSettings client = new();
    private readonly Argument<string> idArgument = new("ID") { Description = OperatorCommands.IdHelp };
    private readonly Option<bool> waitOption = new("--wait") { Description = "If the sweep has not finished, follow it until it has." };

    private readonly Option<string> outOption = new("--out", "-o")
    {
        Description = $"The folder for the results. [default: ID{ResultsFolder.Suffix}]",
        HelpName = "DIR",
    };

    public static Command Create()
    {
        var results = new ResultsCommand();
        var command = new Command("results", "Write the output files of a sweep that a cluster has run.") { results.idArgument };
        command.With([results.outOption, results.waitOption, .. results.client.Options]).SetAction(results.ExecuteAsync);
        return command;
    }

    private async Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var wait = parsed.GetValue(waitOption);
        using var cluster = client.Connect(parsed, follows: wait);
        var status = await cluster.StatusAsync(parsed.GetRequiredValue(idArgument), cancellation);
        var id = SweepText.ShortId(status.Id);
        if (status.State != SweepState.Finished && (status.HasEnded || !wait))
        {
            var advice = status.HasEnded ? "Submit it again to go on from there." : "Add --wait to wait for it.";
            var state = $"{status.State.ToString().ToLowerInvariant()}, {Numbers.Percent(status.ShareDone)} done";
            throw CommandException.Failed($"Sweep {id} has no results: it is {state}. {advice}\n{status.Failure}".TrimEnd());
        }

        using var folder = ResultsFolder.Open(parsed.GetValue(outOption) ?? id + ResultsFolder.Suffix);
        status = await new Watcher(cluster, status).UntilFinishedAsync(cancellation);
        var sweep = Sweep.Decode(await cluster.JobAsync(status.Id, cancellation));
        var finished = await FinishedSweep.FetchAsync(cluster, sweep, status, cancellation);
        await finished.WriteAsync(folder, cancellation);
    }
}
