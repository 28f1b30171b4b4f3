using System.Net;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cluster.Api;

/// <summary>Decides who may ask, before any route or body is looked at.</summary>
internal sealed class ApiGuard(ApiOptions options)
{
    private const string Scheme = "Bearer ";

    /// <summary>The status and message with which the request is refused, or null if it is admitted.</summary>
    public (int Status, string Message)? Refusal(HttpRequest request)
    {
        if (options.Token is { } token)
        {
            if (request.Headers.Authorization is not [{ } header] || !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            {
                return (StatusCodes.Status401Unauthorized, "This cluster needs a token.");
            }

            return token.Matches(header[Scheme.Length..].Trim()) ? null : (StatusCodes.Status401Unauthorized, "The token is wrong.");
        }

        // With no token, any page that the user has open could call the API. Browsers mark such calls with these headers.
        if (request.Headers.Origin.Count > 0 || request.Headers["Sec-Fetch-Site"] is [not "none", ..])
        {
            return (StatusCodes.Status403Forbidden, "Web pages may not call this API.");
        }

        // A page can also point its own name at 127.0.0.1, and so pass for the same origin. That name is then the host.
        return IPAddress.IsLoopback(options.Address) && !Loopback.Is(request.Host.Host)
            ? (StatusCodes.Status403Forbidden, "Without a token this API answers only to localhost or a loopback address.")
            : null;
    }
}
