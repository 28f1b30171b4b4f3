using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs;

namespace SweepCluster.Cli.Commands;

/// <summary>What the user is told of an exception, and the exit code that goes with it.</summary>
internal sealed record Failure(int Code, string Message)
{
    /// <summary>Set to 1, this environment variable adds the stack trace.</summary>
    public const string DebugVariable = "SWEEP_DEBUG";

    public static Failure Of(Exception exception, bool interrupted) => exception switch
    {
        AggregateException { InnerExceptions: [var first, ..] } => Of(first, interrupted),
        CommandException command => new(command.Code, command.Message),
        OperationCanceledException when interrupted => new(ExitCode.Interrupted, "Interrupted."),
        InputException or JobException or SetupException => new(ExitCode.BadInput, exception.Message),
        SweepServiceException { Error: SweepError.Invalid or SweepError.NotFound } => new(ExitCode.BadInput, exception.Message),
        SweepServiceException => new(ExitCode.Failed, exception.Message),
        IOException or UnauthorizedAccessException or InvalidDataException => new(ExitCode.Failed, exception.Message),
        OutOfMemoryException => new(ExitCode.Failed, "There is not enough memory. Free some, or fit fewer regions at a time."),
        _ => new(
            ExitCode.Failed,
            $"{exception.Message} ({exception.GetType().Name})\n" +
            $"This is a fault in SweepCluster. Please report it, with what the command prints when {DebugVariable}=1 is set."),
    };
}
