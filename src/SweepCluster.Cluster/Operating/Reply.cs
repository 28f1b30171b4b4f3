using System.Text.Json;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Operating;

/// <summary>A command's answer, for a person or for a program.</summary>
public sealed class Reply
{
    private readonly object value;
    private readonly IEnumerable<string> lines;

    internal Reply(object value, IEnumerable<string> lines)
    {
        this.value = value;
        this.lines = lines;
    }

    /// <summary>The lines hold no character that could act on a terminal.</summary>
    public IEnumerable<string> Lines => lines.Select(PlainText.Line);

    public string Text => string.Join('\n', Lines);

    /// <summary>The JSON is on one line, and is the same from the HTTP API as from <c>--json</c>.</summary>
    public string Json => JsonSerializer.Serialize(value, value.GetType(), ApiJson.Default);

    /// <summary>It will not change by itself, so watching it can stop.</summary>
    public bool IsFinal { get; internal init; }
}
