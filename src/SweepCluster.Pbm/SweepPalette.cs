using Akka.Actor;
using Petabridge.Cmd;
using Petabridge.Cmd.Host;
using SweepCluster.Cluster.Operating;

namespace SweepCluster.Pbm;

/// <summary>The <c>sweep</c> palette: a command for each row of <see cref="OperatorCommands"/>.</summary>
internal sealed class SweepPalette(TextInterface text) : CommandPaletteHandler(Commands)
{
    public static readonly CommandPalette Commands = new("sweep", OperatorCommands.All.Select(Define).ToArray());

    public override Props HandlerProps { get; } = Props.Create(() => new SweepPaletteActor(text));

    private static CommandDefinition Define(OperatorCommand row)
    {
        var command = new CommandDefinitionBuilder().WithName(row.Name).WithDescription(row.Help);
        if (row.IdUse != IdUse.None)
        {
            command = command.WithArgument(id => id
                .WithName("id")
                .WithDescription(OperatorCommands.IdHelp)
                .WithSwitch("-i")
                .WithSwitch("--id")
                .IsMandatory(row.IdUse == IdUse.Required));
        }

        foreach (var option in row.Options)
        {
            command = command.WithArgument(argument => argument
                .WithName(option.Name)
                .WithDescription(option.Help)
                .WithSwitch($"--{option.Name}")
                .IsMandatory(false));
        }

        return command.Build();
    }
}
