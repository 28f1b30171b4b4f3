using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;

namespace SweepCluster.Web.Dashboard;

/// <summary>What the address of a sweep's page says of its regions.</summary>
/// <param name="Region">The name of the chosen one. Null chooses the first that is listed.</param>
internal sealed record RegionQuery(string Sweep, string Search, RegionKind Only, string? Region)
{
    public string Address
    {
        get
        {
            (string Name, string Value)[] parameters = [("search", Search), ("only", Only.Key), ("region", Region ?? "")];
            var given = parameters.Where(one => one.Value.Length > 0).Select(one => $"{one.Name}={Uri.EscapeDataString(one.Value)}");
            return $"#/sweeps/{Sweep}?{string.Join('&', given)}".TrimEnd('?');
        }
    }

    public static RegionQuery Of(string sweep, HttpRequest request) => new(
        sweep,
        request.Text("search")?.Trim() ?? "",
        RegionKind.All.FirstOrDefault(kind => kind.Key == request.Text("only"), RegionKind.Any),
        request.Text("region"));
}
