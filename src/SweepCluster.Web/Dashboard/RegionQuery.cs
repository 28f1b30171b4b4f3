using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;
using SweepCluster.Reports.Dashboard;

namespace SweepCluster.Web.Dashboard;

/// <summary>What the address of a sweep's page says of its regions.</summary>
/// <param name="Only">Null lists regions of every standing.</param>
/// <param name="Region">The name of the chosen one. Null chooses the first that is listed.</param>
internal sealed record RegionQuery(string Sweep, string Search, Standing? Only, string? Region)
{
    public string Address
    {
        get
        {
            (string Name, string? Value)[] parameters = [("search", Search), ("only", Only is { } only ? NameOf(only) : null), ("region", Region)];
            var given = parameters.Where(one => one.Value is { Length: > 0 }).Select(one => $"{one.Name}={Uri.EscapeDataString(one.Value!)}");
            return $"#/sweeps/{Sweep}?{string.Join('&', given)}".TrimEnd('?');
        }
    }

    public static RegionQuery Of(string sweep, HttpRequest request) => new(
        sweep,
        request.Text("search")?.Trim() ?? "",
        Enum.GetValues<Standing>().Cast<Standing?>().FirstOrDefault(standing => NameOf(standing!.Value) == request.Text("only")),
        request.Text("region"));

    private static string NameOf(Standing standing) => standing.ToString().ToLowerInvariant();
}
