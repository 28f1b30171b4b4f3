using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Operating;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Cli.Running;

/// <summary><c>sweep run</c> and <c>sweep simulate</c>, which differ only in that the second never fits.</summary>
internal sealed class RunCommand
{
    private readonly Argument<string> specArgument =
        new("SPEC") { Description = "The spec file, such as paper.toml. 'sweep init' writes one." };

    private readonly Option<string> outOption = new("--out", "-o")
    {
        Description = $"The folder for the results and the stored progress. [default: NAME{ResultsFolder.Suffix}, for NAME.toml]",
        HelpName = "DIR",
    };

    private readonly ComputeSettings compute = new();
    private readonly SweepSettings sweepSettings = new();
    private readonly LabelSettings label = new();
    private readonly PbmSettings pbmSettings;
    private readonly ClusterSettings clusterSettings;

    private RunCommand(PbmAdapter? pbm)
    {
        pbmSettings = new(pbm);
        clusterSettings = new(compute, pbmSettings);
    }

    public static Command Run(PbmAdapter? pbm) => new RunCommand(pbm).Create(
        "run", "Fit a model to data, with intervals, bands and a report. Run it again to resume.", mustSimulate: false);

    public static Command Simulate(PbmAdapter? pbm) => new RunCommand(pbm).Create(
        "simulate", "Work out a model's trajectories for scenarios, without fitting.", mustSimulate: true);

    private static async Task RunOnClusterAsync(ApiClient cluster, SpecRun run, ResultsFolder folder, CancellationToken cancellation)
    {
        try
        {
            var finished = await run.CompleteAsync(cluster, cancellation);
            await finished.WriteAsync(folder, cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested && run.Latest is { } status)
        {
            throw CommandException.Interrupted(
                "The sweep goes on without this command. Run it again to follow the sweep, " +
                $"or end the sweep with 'sweep cancel {SweepText.ShortId(status.Id)}'.");
        }
    }

    private Command Create(string name, string description, bool mustSimulate)
    {
        var command = new Command(name, description) { specArgument, outOption, compute.Threads, compute.Width };
        command.With([.. sweepSettings.Options, .. clusterSettings.Options, .. label.Options]);
        command.SetAction((parsed, cancellation) => ExecuteAsync(parsed, mustSimulate, cancellation));
        return command;
    }

    private async Task ExecuteAsync(ParseResult parsed, bool mustSimulate, CancellationToken cancellation)
    {
        // A small run is nearly all loading and compiling, so spare cores go through its later stages ahead.
        var warmsUp = compute.MayUseSpareCores(parsed);
        if (warmsUp)
        {
            WarmUp.Begin(withReport: !mustSimulate);
        }

        using var cluster = clusterSettings.Connect(parsed);
        var path = parsed.GetRequiredValue(specArgument);
        var outPath = parsed.GetValue(outOption) ?? ResultsFolder.DefaultFor(path);

        // The actors start while the spec is read. They have touched no file yet, so a refusal need not wait to stop them.
        using var pbm = cluster is null ? pbmSettings.Claim(parsed) : null;
        var local = NodeOptions.Local(ResultsFolder.DatabaseIn(outPath)) with { IsClosed = true };
        var node = cluster is null ? new SweepNode(compute.Apply(parsed, pbm?.Configure(local) ?? local)) : null;
        node?.BeginStarting();

        var spec = await Task.Run(() => SpecFile.Load(path, sweepSettings.Read(parsed)), cancellation).WaitAsync(cancellation);
        if (mustSimulate && spec.Job.Simulation is null)
        {
            throw new InputException(path, "This spec has no [simulate] section. Add one, or fit it with 'sweep run'.");
        }

        var run = new SpecRun(spec, label.Describe(parsed, spec));
        using var folder = ResultsFolder.Open(outPath);
        run.Announce();
        if (node is null)
        {
            await RunOnClusterAsync(cluster!, run, folder, cancellation);
            return;
        }

        try
        {
            await using var stopAtEnd = node;
            node.Share(spec.Sweep);
            if (warmsUp)
            {
                WarmUp.BeginKernels(spec.Sweep, node.Options.Width, cancellation);
            }

            await using var api = await clusterSettings.ServeAsync(parsed, node, cancellation);
            await node.StartAsync(cancellation);
            if (pbm is not null)
            {
                pbm.Start(node);
                Output.Note($"Watch it with 'pbm {pbm.Address} sweep status'.");
            }

            var finished = await run.CompleteAsync(node.Service, cancellation) with { Threads = node.Options.Threads };

            // Unless somebody may be watching it, the node stops while the files are written.
            var stopping = api is null ? node.DisposeAsync() : ValueTask.CompletedTask;
            await finished.WriteAsync(folder, cancellation);
            await stopping;
            await (api?.LingerAsync(cancellation) ?? Task.CompletedTask);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            var reached = run.Latest is { } status ? $" at {Numbers.Percent(status.ShareDone)}" : "";
            throw CommandException.Interrupted(
                $"Stopped{reached}. The progress is stored in {folder.Path}: to resume, run the same command again.");
        }
    }
}
