using System.CommandLine;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using SweepCluster.Cli.Clusters;
using SweepCluster.Cli.Terminal;

namespace SweepCluster.Cli.Nodes;

/// <summary>The options that shape a node's log, which goes to standard error.</summary>
internal sealed class LogSettings
{
    private readonly Setting _level = new("--log-level", "debug|info|warning|error", "The least that is logged. [default: info]");
    private readonly Setting _format = new("--log-format", "json|text", "One JSON object a line, or text. [default: text in a terminal]");

    public IEnumerable<Option> Options => [_level.Option, _format.Option];

    public ILoggerFactory Create(ParseResult parsed)
    {
        var level = _level.Read(parsed)?.OneOf(
            ("debug", LogLevel.Debug), ("info", LogLevel.Information), ("warning", LogLevel.Warning), ("error", LogLevel.Error));
        var json = _format.Read(parsed)?.OneOf(("json", true), ("text", false)) ?? !Output.ErrorIsTerminal;
        return LoggerFactory.Create(logs => logs

            // What Akka and ASP.NET Core call information is a line for each request and each step of joining.
            .SetMinimumLevel(
                level switch { LogLevel.Debug => LogLevel.Information, LogLevel.Error => LogLevel.Error, _ => LogLevel.Warning })
            .AddFilter(nameof(SweepCluster), level ?? LogLevel.Information)

            // It would log, with a stack trace, the failure to start that the command then explains.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddConsole(console => (console.LogToStandardErrorThreshold, console.FormatterName) =
                (LogLevel.Trace, json ? nameof(JsonLogLines) : nameof(TextLogLines)))
            .AddConsoleFormatter<JsonLogLines, ConsoleFormatterOptions>()
            .AddConsoleFormatter<TextLogLines, ConsoleFormatterOptions>());
    }
}
