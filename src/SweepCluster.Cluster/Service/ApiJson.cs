using System.Text.Json;
using System.Text.Json.Serialization;

namespace SweepCluster.Cluster.Service;

/// <summary>The JSON of the API and of <c>--json</c>. Other programs read it, so a stored fixture pins its names.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    Converters = [typeof(StateConverter)])]
[JsonSerializable(typeof(SweepStatus[]))]
[JsonSerializable(typeof(NodeStatus[]))]
[JsonSerializable(typeof(string[]))]
[JsonSerializable(typeof(ApiError))]
[JsonSerializable(typeof(SubmissionSource))]
internal sealed partial class ApiJson : JsonSerializerContext
{
    internal sealed class StateConverter() : JsonStringEnumConverter<SweepState>(JsonNamingPolicy.SnakeCaseLower, false);
}
