using System.Net;
using System.Security.Cryptography.X509Certificates;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cluster.Api;

/// <summary>How the HTTP API is served. Printing it shows no secret.</summary>
/// <param name="Port">0 takes a free port.</param>
public sealed record ApiOptions(int Port)
{
    public const int UsualPort = 7480;

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Turns on HTTPS.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>Needed for every route but the probes.</summary>
    public ApiToken? Token { get; init; }

    /// <summary>The addresses at which a reverse proxy serves the API. Each ends in a slash.</summary>
    internal IReadOnlyList<Uri> PublicUrls { get; init; } = [];

    internal IntakeLimits Intake { get; init; } = new();
}
