using System.Net;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cluster.Api;

/// <summary>Decides who may ask, before any route or body is looked at.</summary>
/// <remarks>A proxy's X-Forwarded headers are never believed, since a page that has pointed its name here could send them too.</remarks>
/// <param name="nodeHost">The name by which the node was told that it is reached.</param>
internal sealed class ApiGuard(ApiOptions options, string nodeHost)
{
    private const string Scheme = "Bearer ";
    private const string ProxyAdvice = "If a reverse proxy serves it, give the node that address as --public-url.";

    /// <summary>The status and message with which the request is refused, or null if it is admitted.</summary>
    /// <param name="needsNoToken">Whether the request is for a page that any link may lead to.</param>
    public (int Status, string Message)? Refusal(HttpRequest request, bool needsNoToken = false)
    {
        if (!needsNoToken && TokenFault(request) is { } fault)
        {
            return (StatusCodes.Status401Unauthorized, fault);
        }

        var followsLink = needsNoToken && request.Headers["Sec-Fetch-Mode"] == "navigate" && HttpMethods.IsGet(request.Method);
        if (IsFromAnotherOrigin(request) && !followsLink)
        {
            return (StatusCodes.Status403Forbidden, $"Web pages of other sites may not call this API. {ProxyAdvice}");
        }

        return options.Token is null && HostFault(request) is { } wrongHost
            ? (StatusCodes.Status403Forbidden, $"{wrongHost} {ProxyAdvice}")
            : null;
    }

    /// <summary>As a browser writes it: in ASCII, and without the scheme's usual port.</summary>
    private static string OriginOf(Uri url) => $"{url.Scheme}://{HostOf(url)}{(url.IsDefaultPort ? "" : $":{url.Port}")}";

    private static string HostOf(Uri url) => url.HostNameType == UriHostNameType.IPv6 ? url.Host : url.IdnHost;

    /// <summary>
    /// A page cannot forge either header. Browsers send the first only over HTTPS and to loopback. It is believed over the second,
    /// since a proxy in front of the node may have changed the host.
    /// </summary>
    private bool IsFromAnotherOrigin(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"] is [var site, ..])
        {
            return site is not ("same-origin" or "none");
        }

        // A proxy that ends TLS turns HTTPS into HTTP. Where a host is known to have TLS, a page without it may be anyone's.
        var secure = $"https://{request.Host}";
        var ours = options.PublicUrls.Select(OriginOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (ours.Add(secure))
        {
            ours.Add($"{request.Scheme}://{request.Host}");
        }

        return request.Headers.Origin is [var origin, ..] && !ours.Contains(origin!);
    }

    private string? TokenFault(HttpRequest request)
    {
        if (options.Token is not { } token)
        {
            return null;
        }

        if (request.Headers.Authorization is not [{ } header] || !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return "This cluster needs a token.";
        }

        return token.Matches(header[Scheme.Length..].Trim()) ? null : "The token is wrong.";
    }

    /// <summary>A page can point its own name at this machine, and so pass for the same origin. That name is then the host.</summary>
    private string? HostFault(HttpRequest request)
    {
        var host = new HostString(request.Headers.Host.ToString()).Host;
        if (options.PublicUrls.Any(url => HostOf(url).Equals(host, StringComparison.OrdinalIgnoreCase)))
        {
            return null;
        }

        if (IPAddress.IsLoopback(options.Address))
        {
            return Loopback.Is(host) ? null : "Without a token this API answers only to localhost or a loopback address.";
        }

        // Other programs may use any name. Every browser says which languages it reads, and a page cannot stop it.
        var isBrowser = request.Headers.AcceptLanguage.Count > 0 || request.Headers.Origin.Count > 0;
        var isOurs = Loopback.Is(host) || IPAddress.TryParse(host, out _) || host.Equals(nodeHost, StringComparison.OrdinalIgnoreCase);
        return isOurs || !isBrowser ? null : "Without a token a browser must name this node by its address, or as its --host does.";
    }
}
