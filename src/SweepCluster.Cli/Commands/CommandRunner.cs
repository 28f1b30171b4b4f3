using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;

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
        if (parsed.Action is ParseErrorAction)
        {
            return ExplainUsage(parsed);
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

    private static int ExplainUsage(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var names = command.Subcommands.Select(child => child.Name).Concat(command.Options.Select(option => option.Name));

        // An unknown option can be taken for an argument, which leaves its value as the word that matches nothing.
        var words = command.Arguments.Count > 0 ? parsed.Tokens.Select(token => token.Value) : [];
        var unknown = words.FirstOrDefault(word => IsOption(word) && !names.Contains(word)) ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        var name = command is RootCommand ? "sweep" : $"sweep {command.Name}";
        var kind = unknown is not null && IsOption(unknown) ? "option" : command.Subcommands.Count > 0 ? "command" : "place for";
        Output.Error(unknown is null ? Reword(parsed.Errors[0], name) : $"{name} has no {kind} '{unknown}'.{Suggestion.For(unknown, names)}");
        Output.Note($"See '{name} --help'.");
        return ExitCode.BadInput;

        static bool IsOption(string word) => word.Length > 2 && word.StartsWith("--", StringComparison.Ordinal);
    }

    /// <summary>The library calls whatever is missing a "required argument".</summary>
    private static string Reword(ParseError error, string command) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens: [] } missing => $"{command} needs {missing.Argument.Name}.",
        OptionResult { Implicit: false, Tokens: [], Option.Arity.MinimumNumberOfValues: > 0 } bare => $"{bare.Option.Name} needs a value.",
        _ => error.Message,
    };
}
