using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Running;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Cli.Clusters;

/// <summary><c>sweep submit</c>. The id alone goes to standard output, for scripts.</summary>
internal static class SubmitCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("SPEC") { Description = "The spec file. It and its data are read here, not on the cluster." };
        var client = new ClientSettings();
        var settings = new SweepSettings();
        var label = new LabelSettings();
        var command = new Command("submit", "Start a sweep on a cluster, print its id and return.") { path };
        command.With([.. label.Options, .. client.Options, .. settings.Options]).SetAction(async (parsed, cancellation) =>
        {
            using var cluster = client.Connect(parsed);
            var spec = await Task.Run(() => SpecFile.Load(parsed.GetRequiredValue(path), settings.Read(parsed)), cancellation)
                .WaitAsync(cancellation);
            spec.Warnings.ToList().ForEach(Output.Warning);
            var status = await cluster.SubmitAsync(label.Describe(parsed, spec), cancellation);
            var id = SweepText.ShortId(status.Id);
            Output.Line(status.Id);
            foreach (var sentence in SweepText.Resubmitted(status))
            {
                Output.Note(sentence);
            }

            SpecRun.NoteKept(status);
            Output.Note(status.State switch
            {
                SweepState.Finished => $"This sweep has finished. Fetch it with 'sweep results {id}'.",
                SweepState.Paused => $"This sweep is paused at {Numbers.Percent(status.ShareDone)}. Go on with 'sweep resume {id}'.",
                _ => $"Follow it with 'sweep status {id} --watch', and fetch it with 'sweep results {id} --wait'.",
            });
        });
        return command;
    }
}
