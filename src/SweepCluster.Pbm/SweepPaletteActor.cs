using Akka.Actor;
using Petabridge.Cmd;
using Petabridge.Cmd.Host;
using SweepCluster.Cluster.Operating;

namespace SweepCluster.Pbm;

/// <summary>Passes each command to the <see cref="TextInterface"/>, and its answer back.</summary>
internal sealed class SweepPaletteActor : CommandHandlerActor
{
    public SweepPaletteActor(TextInterface text)
        : base(SweepPalette.Commands)
    {
        foreach (var row in OperatorCommands.All)
        {
            // An argument is a switch and its value.
            Process(row.Name, (Command command) =>
            {
                var answering = text.RunSwitchesAsync(row.Name, [.. command.Arguments.Select(each => (each.Item1, each.Item2))]);
                _ = answering.PipeTo(Sender, success: Respond, failure: error => new ErroredCommandResponse(error.Message));
            });
        }
    }

    private static object Respond(TextAnswer answer) =>
        answer.IsError ? new ErroredCommandResponse(answer.Text) : (object)new CommandResponse(answer.Text);
}
