using System.Text.Json.Serialization;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Web.Dashboard;

/// <summary>What the first page shows.</summary>
/// <param name="Sweeps">The first of those that match: the live ones, and then the newest.</param>
/// <param name="Matching">How many match.</param>
/// <param name="Counts">How many of all the sweeps are in each state.</param>
/// <param name="Names">The names of the live sweeps by their ids, for the nodes that hold them.</param>
internal sealed record OverviewView(
    IReadOnlyList<SweepStatus> Sweeps,
    int Matching,
    IReadOnlyDictionary<string, int> Counts,
    IReadOnlyList<NodeStatus> Nodes,
    IReadOnlyDictionary<string, string?> Names);

/// <summary>What the page of one sweep shows.</summary>
/// <param name="Sweep">With only the first leaders that match. Null if there is no such sweep.</param>
/// <param name="Matching">How many leaders match.</param>
/// <param name="Fitted">How many regions have a leader.</param>
/// <param name="Files">The folder that links to its files start with, once it has finished.</param>
internal sealed record SweepView(SweepStatus? Sweep, int Matching, int Fitted, string? Files);

/// <param name="Version">Changes when the figures do.</param>
/// <param name="IsFinal">They are those of the finished result.</param>
/// <param name="Figures">Null if the page already has this version.</param>
internal sealed record FiguresView(string Version, bool IsFinal, IReadOnlyList<FigureView>? Figures);

/// <param name="Title">Plain text, for those who cannot see the figure.</param>
/// <param name="Caption">Plain text.</param>
internal sealed record FigureView(string Name, string Title, string Svg, string Caption, int Columns);

/// <summary>The JSON between the dashboard and its own node. It is no part of the API, and may change with any release.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(ApiJson.StateConverter)])]
[JsonSerializable(typeof(OverviewView))]
[JsonSerializable(typeof(SweepView))]
[JsonSerializable(typeof(FiguresView))]
internal sealed partial class ViewJson : JsonSerializerContext;
