using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using SweepCluster.Cluster.Service;
using SweepCluster.Reports.Text;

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

/// <summary>The progress of one sweep. Only the dashboard of releases up to 0.3.0 reads the leaders and their counts.</summary>
/// <param name="Sweep">With only the first leaders that match. Null if there is no such sweep.</param>
/// <param name="Matching">How many leaders match.</param>
/// <param name="Fitted">How many regions have a leader.</param>
/// <param name="Files">The folder that links to its files start with, once it has finished.</param>
internal sealed record SweepView(SweepStatus? Sweep, int Matching, int Fitted, string? Files);

/// <summary>A sweep's result, or its best so far, with the regions that were asked for.</summary>
/// <param name="IsFinal">It is the finished result.</param>
/// <param name="Regions">How many the sweep has, with or without a fit.</param>
internal sealed record ResultView(bool IsFinal, int Regions, IReadOnlyList<PartView> Parts);

/// <param name="Id">That of the page's element which shows it.</param>
/// <param name="Version">Changes when the part does.</param>
/// <param name="Html">Null if the page already has this version.</param>
internal sealed record PartView(string Id, string Version, string? Html)
{
    /// <param name="known">The versions that the page has.</param>
    public static PartView Of(string id, Markup content, string[] known)
    {
        var version = $"{id}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content.Source)), 0, 8)}";
        return new(id, version, known.Contains(version) ? null : content.Source);
    }
}

/// <summary>The JSON between the dashboard and its own node. It is no part of the API, and may change with any release.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(ApiJson.StateConverter)])]
[JsonSerializable(typeof(OverviewView))]
[JsonSerializable(typeof(SweepView))]
[JsonSerializable(typeof(ResultView))]
internal sealed partial class ViewJson : JsonSerializerContext;
