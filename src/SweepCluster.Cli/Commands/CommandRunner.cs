using System.CommandLine;
using System.CommandLine.Invocation;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Inputs;

namespace SweepCluster.Cli.Commands;

/// <summary>Runs the command that the arguments name. Every way of failing ends here, as a message and an exit code.</summary>
/// <remarks>
/// An asynchronous action's token is cancelled by Ctrl-C or SIGTERM. A synchronous action has nothing to tidy up, so those
/// signals just end it.
/// </remarks>
internal static class CommandRunner
{
    /// <summary>Set to 1, this environment variable adds the stack trace.</summary>
    private const string DebugVariable = "SWEEP_DEBUG";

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

    /// <summary>A full heap fails whichever thread allocates next, which may be one that no command waits for.</summary>
    public static void ExitIfOutOfMemory(object sender, UnhandledExceptionEventArgs unhandled)
    {
        if (Heap.Explain(unhandled.ExceptionObject as Exception) is { } lack)
        {
            Output.Error(lack);
            Environment.Exit(ExitCode.Failed);
        }
    }

    private static int Explain(Exception exception, bool interrupted)
    {
        var failure = Describe(exception, interrupted);
        if (failure.Code == ExitCode.Interrupted)
        {
            Output.Notes(failure.Message);
        }
        else
        {
            Output.Error(failure.Message);
        }

        if (Environment.GetEnvironmentVariable(DebugVariable) == "1")
        {
            Output.Notes(exception.ToString());
        }

        return failure.Code;
    }

    private static CommandException Describe(Exception exception, bool interrupted) => exception switch
    {
        AggregateException { InnerExceptions: [var first, ..] } => Describe(first, interrupted),
        CommandException command => command,
        OperationCanceledException when interrupted => CommandException.Interrupted("Interrupted."),
        InputException or JobException or SetupException or SweepServiceException { Error: SweepError.Invalid or SweepError.NotFound } =>
            CommandException.BadInput(exception.Message),
        SweepServiceException or IOException or UnauthorizedAccessException or InvalidDataException =>
            CommandException.Failed(exception.Message),
        _ when Heap.Explain(exception) is { } lack => CommandException.Failed(lack),
        _ => CommandException.Failed(
            $"{exception.Message} ({exception.GetType().Name})\n" +
            $"This is a fault in SweepCluster. Please report it, with what the command prints when {DebugVariable}=1 is set."),
    };
}
