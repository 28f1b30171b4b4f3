using System.CommandLine;
using System.CommandLine.Invocation;
using SweepCluster.Cli.Terminal;

namespace SweepCluster.Cli.Commands;

/// <summary>Runs the command that the arguments name. Every way of failing ends here, as a message and an exit code.</summary>
/// <remarks>
/// An asynchronous action's token is cancelled by Ctrl-C or SIGTERM. A synchronous action has nothing to tidy up, so those
/// signals just end it.
/// </remarks>
internal static class CommandRunner
{
    public static DateTimeOffset Started { get; private set; }

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        Started = DateTimeOffset.UtcNow;

        // Without this, a region or file whose name starts with @ would be read as a file of more arguments.
        var parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (Usage.Mistake(parsed) is { } mistake)
        {
            Output.Error(mistake);
            Output.Note($"See '{Usage.CommandName(parsed)} --help'.");
            return ExitCode.BadInput;
        }

        using var interruption = parsed.Action is AsynchronousCommandLineAction ? new Interruption() : null;
        var token = interruption?.Token ?? CancellationToken.None;
        try
        {
            return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, token);
        }
        catch (Exception exception)
        {
            return Explain(exception, token.IsCancellationRequested);
        }
    }

    private static int Explain(Exception exception, bool interrupted)
    {
        var failure = Failure.Of(exception, interrupted);
        if (failure.Code == ExitCode.Interrupted)
        {
            Output.Notes(failure.Message);
        }
        else
        {
            Output.Error(failure.Message);
        }

        if (Environment.GetEnvironmentVariable(Failure.DebugVariable) == "1")
        {
            Output.Notes(exception.ToString());
        }

        return failure.Code;
    }
}
