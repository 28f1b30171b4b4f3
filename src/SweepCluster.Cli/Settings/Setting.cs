using System.CommandLine;
using SweepCluster.Cli.Commands;

namespace SweepCluster.Cli.Settings;

/// <summary>An option that is also an environment variable: <c>--api-port</c> is <c>SWEEP_API_PORT</c>. The option wins.</summary>
internal sealed class Setting
{
    /// <param name="valueName">Null for a switch, which takes no value on the command line.</param>
    public Setting(string name, string? valueName, string description)
    {
        Variable = "SWEEP_" + name[2..].Replace('-', '_').ToUpperInvariant();
        Option = valueName is null ? new Option<bool>(name) : new Option<string>(name) { HelpName = valueName };
        Option.Description = $"{description} [{Variable}]";
    }

    public Option Option { get; }

    public string Variable { get; }

    /// <summary>Null if it was given neither way. An empty variable counts as unset, as Compose files expect.</summary>
    public SettingValue? Read(ParseResult parsed)
    {
        if (parsed.GetResult(Option) is not { Implicit: false } result)
        {
            return Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } text ? new(text, Variable) : null;
        }

        return result.Tokens switch
        {
            [] => new("true", Option.Name),
            [.., var last] when !string.IsNullOrWhiteSpace(last.Value) => new(last.Value, Option.Name),
            _ => throw CommandException.BadInput($"{Option.Name} is empty. Give it a value, or leave it out."),
        };
    }

    public bool IsOn(ParseResult parsed) => Read(parsed)?.OneOf(("true", true), ("1", true), ("false", false), ("0", false)) ?? false;
}
