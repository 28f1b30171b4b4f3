using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Cli.Commands;

/// <summary>Finds the first mistake in a command line, and explains it.</summary>
internal static class Usage
{
    public static string CommandName(ParseResult parsed) =>
        parsed.CommandResult.Command is RootCommand ? "sweep" : $"sweep {parsed.CommandResult.Command.Name}";

    /// <summary>Returns null if the command line has no mistake.</summary>
    public static string? Mistake(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var names = command.Subcommands.Select(child => child.Name).Concat(command.Options.Select(option => option.Name)).ToList();

        // A shell splits a connection string that is not quoted, and then any word of it may be a part of the password.
        var hasSecret = Secrets.MayBeIn(string.Join(' ', parsed.Tokens.Select(token => token.Value)));
        string Lacks(string kind, string word) => hasSecret
            ? $"{CommandName(parsed)} cannot use one of its words, which is not shown since the command has a password. " +
                "Check the names of the options, and put a connection string in quotes."
            : $"{CommandName(parsed)} has no {kind} '{word}'.{Suggestion.For(word, names)}";

        if (parsed.Action is HelpAction && command is not RootCommand)
        {
            return null;
        }

        if (command is RootCommand && parsed.UnmatchedTokens is [var first, ..])
        {
            return Lacks(LooksLikeOption(first) ? "option" : "command", first);
        }

        // The parser reads an unknown --word as a file name or as an option's value wherever it can, and reports no error.
        var tokens = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).ToList();
        var at = tokens.FindIndex(token => token.Type == TokenType.Argument && LooksLikeOption(token.Value));
        if (at > 0)
        {
            return names.Contains(tokens[at].Value) ? NeedsValue(tokens[at - 1].Value) : Lacks("option", tokens[at].Value);
        }

        return parsed switch
        {
            { Action: not ParseErrorAction } => null,
            { UnmatchedTokens: [var extra, ..] } => Lacks(extra.StartsWith('-') ? "option" : "place for", extra),
            _ => parsed.Errors[0].SymbolResult switch
            {
                ArgumentResult { Parent: CommandResult, Tokens: [] } missing => $"{CommandName(parsed)} needs {missing.Argument.Name}.",
                OptionResult { Implicit: false, Tokens: [], Option.Arity.MinimumNumberOfValues: > 0 } bare => NeedsValue(bare.Option.Name),
                _ when Secrets.MayBeIn(parsed.Errors[0].Message) => Lacks("place for", ""),
                _ => parsed.Errors[0].Message,
            },
        };
    }

    private static string NeedsValue(string option) => $"{option} needs a value.";

    private static bool LooksLikeOption(string word) => word is ['-', '-', _, ..];
}
