using System.Text.Json.Serialization;

namespace SweepCluster.Cluster.Service;

/// <summary>The body of every answer of the HTTP API that is not a success.</summary>
internal sealed record ApiError(string Error)
{
    /// <summary>For a fault in a submitted file, this and the next three are the parts of <see cref="Error"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? File { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Line { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Column { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Cause { get; init; }
}
