namespace SweepCluster.Cli.Commands;

/// <summary>Ends a command with a message for the user: whole sentences that say what is wrong and what to do.</summary>
internal sealed class CommandException(int code, string message) : Exception(message)
{
    public int Code { get; } = code;

    public static CommandException BadInput(string message) => new(ExitCode.BadInput, message);

    public static CommandException Failed(string message) => new(ExitCode.Failed, message);

    public static CommandException Interrupted(string message) => new(ExitCode.Interrupted, message);
}
