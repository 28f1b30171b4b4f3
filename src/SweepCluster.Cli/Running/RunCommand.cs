using System.CommandLine;
using SweepCluster.Cli.Clusters;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Running;

/// <summary><c>sweep run</c> and <c>sweep simulate</c>, which differ only in that the second never fits.</summary>
internal sealed class RunCommand
{
    private readonly Argument<string> _spec = new("SPEC") { Description = "The spec file, such as paper.toml. 'sweep init' writes one." };

    private readonly Option<string> _out = new("--out", "-o")
    {
        Description = $"The folder for the results and the stored progress. [default: NAME{ResultsFolder.Suffix}, for NAME.toml]",
        HelpName = "DIR",
    };

    private readonly ComputeSettings _compute = new();
    private readonly SweepSettings _settings = new();
    private readonly RunPlace _place;

    private RunCommand() => _place = new(_compute);

    public static Command Run() => new RunCommand().Create(
        "run", "Fit a model to data at every point of a grid. Run it again to resume.", mustSimulate: false);

    public static Command Simulate() => new RunCommand().Create(
        "simulate", "Work out a model's trajectories for scenarios, without fitting.", mustSimulate: true);

    private Command Create(string name, string description, bool mustSimulate)
    {
        var command = new Command(name, description) { _spec, _out, _compute.Threads, _compute.Width };
        command.With([.. _settings.Options, .. _place.Options]);
        command.SetAction((parsed, cancellation) => ExecuteAsync(parsed, mustSimulate, cancellation));
        return command;
    }

    private async Task ExecuteAsync(ParseResult parsed, bool mustSimulate, CancellationToken cancellation)
    {
        using var cluster = _place.Connect(parsed);
        var path = parsed.GetRequiredValue(_spec);
        var spec = await Task.Run(() => SpecFile.Load(path, _settings.Read(parsed)), cancellation).WaitAsync(cancellation);
        if (mustSimulate && spec.Job.Simulation is null)
        {
            throw new InputException(path, "This spec has no [simulate] section. Add one, or fit it with 'sweep run'.");
        }

        using var folder = ResultsFolder.Open(parsed.GetValue(_out) ?? ResultsFolder.DefaultFor(path));
        var run = new SpecRun(spec);
        run.Announce();
        if (cluster is not null)
        {
            await RunPlace.RunAsync(cluster, run, folder, cancellation);
            return;
        }

        try
        {
            var options = _compute.Apply(parsed, NodeOptions.Local(folder.Database));
            await using var node = new SweepNode(options);
            node.Share(spec.Sweep);
            _ = Task.Run(() => { spec.Sweep.WarmUp(options.Width); ResultFiles.WarmUp(); }, cancellation);
            await using var api = await _place.ServeAsync(parsed, node, cancellation);
            await node.StartAsync(cancellation);
            var delivery = await run.CompleteAsync(node.Service, cancellation);
            await delivery.WriteAsync(folder, cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            var reached = run.Latest is { } status ? $" at {Numbers.Percent(status.ShareDone)}" : "";
            throw CommandException.Interrupted(
                $"Stopped{reached}. The progress is stored in {folder.Path}: to resume, run the same command again.");
        }
    }
}
