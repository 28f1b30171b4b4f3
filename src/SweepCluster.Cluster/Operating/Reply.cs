using System.Text.Json;
using SweepCluster.Cluster.Api;

namespace SweepCluster.Cluster.Operating;

/// <summary>A command's answer, for a person or for a program.</summary>
public sealed class Reply
{
    private readonly object _value;
    private readonly IEnumerable<string> _lines;

    internal Reply(object value, IEnumerable<string> lines) => (_value, _lines) = (value, lines);

    /// <summary>Nothing in them can act on a terminal.</summary>
    public IEnumerable<string> Lines => _lines.Select(PlainText.Line);

    public string Text => string.Join('\n', Lines);

    /// <summary>On one line, and the same from the HTTP API as from <c>--json</c>.</summary>
    public string Json => JsonSerializer.Serialize(_value, _value.GetType(), ApiJson.Default);

    /// <summary>It will not change by itself, so watching it can stop.</summary>
    public bool IsFinal { get; internal init; }
}
