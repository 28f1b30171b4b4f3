using System.CommandLine;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;

namespace SweepCluster.Cli.Nodes;

/// <summary>The options that shape a node's log, which goes to standard error.</summary>
internal sealed class LogSettings
{
    private readonly Setting levelSetting = new("--log-level", "debug|info|warning|error", "The least that is logged. [default: info]");
    private readonly Setting formatSetting =
        new("--log-format", "json|text", "One JSON object a line, or text. [default: text in a terminal]");

    public IEnumerable<Option> Options => [levelSetting.Option, formatSetting.Option];

    public ILoggerFactory Create(ParseResult parsed)
    {
        var level = levelSetting.Read(parsed)?.OneOf(
            ("debug", LogLevel.Debug), ("info", LogLevel.Information), ("warning", LogLevel.Warning), ("error", LogLevel.Error));
        var json = formatSetting.Read(parsed)?.OneOf(("json", true), ("text", false)) ?? !Output.ErrorIsTerminal;

        // Akka and ASP.NET Core log each request and each step of joining as information, which is wanted only for debugging.
        var libraryLevel = level switch
        {
            LogLevel.Debug => LogLevel.Information,
            LogLevel.Error => LogLevel.Error,
            _ => LogLevel.Warning,
        };
        return LoggerFactory.Create(logs => logs
            .SetMinimumLevel(libraryLevel)
            .AddFilter(nameof(SweepCluster), level ?? LogLevel.Information)

            // The host would log, with a stack trace, the failure to start that the command then explains.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddConsole(console =>
            {
                console.LogToStandardErrorThreshold = LogLevel.Trace;
                console.FormatterName = json ? nameof(JsonLogLines) : nameof(TextLogLines);
            })
            .AddConsoleFormatter<JsonLogLines, ConsoleFormatterOptions>()
            .AddConsoleFormatter<TextLogLines, ConsoleFormatterOptions>());
    }
}
