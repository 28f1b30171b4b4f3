using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using SweepCluster.Cli.Terminal;

namespace SweepCluster.Cli.Nodes;

/// <summary>Writes each log entry as one line, so that a line break in a user's text cannot pass for another entry.</summary>
internal abstract class LogLines(string name) : ConsoleFormatter(name)
{
    protected static string Now => $"{DateTime.UtcNow:yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";

    protected static string Word(LogLevel level) => level switch
    {
        <= LogLevel.Debug => "debug",
        LogLevel.Information => "info",
        LogLevel.Warning => "warning",
        _ => "error",
    };
}

/// <summary>Log lines for a person to read. They give an exception's cause and not its stack.</summary>
internal sealed class TextLogLines() : LogLines(nameof(TextLogLines))
{
    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var message = $"{logEntry.Formatter(logEntry.State, logEntry.Exception)} {logEntry.Exception?.GetBaseException().Message}";
        textWriter.WriteLine(SafeText.Line($"{Now} {Word(logEntry.LogLevel),-7} {message.ReplaceLineEndings(" ").TrimEnd()}"));
    }
}

/// <summary>Log lines for a program to read. The values that a message was made from are under <c>fields</c>.</summary>
internal sealed class JsonLogLines() : LogLines(nameof(JsonLogLines))
{
    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var fields = new JsonObject();
        var values = logEntry.State as IEnumerable<KeyValuePair<string, object?>> ?? [];
        foreach (var (name, value) in values.Where(pair => pair.Key != "{OriginalFormat}"))
        {
            fields[name] = value is int or long
                ? Convert.ToInt64(value, CultureInfo.InvariantCulture)
                : (JsonNode?)Convert.ToString(value, CultureInfo.InvariantCulture);
        }

        var line = new JsonObject
        {
            ["time"] = Now,
            ["level"] = Word(logEntry.LogLevel),
            ["source"] = logEntry.Category,
            ["message"] = logEntry.Formatter(logEntry.State, logEntry.Exception),
            ["fields"] = fields,
        };
        if (logEntry.Exception is { } exception)
        {
            line["exception"] = exception.ToString();
        }

        textWriter.WriteLine(line.ToJsonString());
    }
}
