using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Api;

/// <summary>The part of a coordinator node's API that needs to know of files and pages, which this project does not.</summary>
internal interface IApiExtension
{
    /// <summary>Whether the request may come without the token: it asks for nothing of the cluster's, or has its own proof.</summary>
    bool NeedsNoToken(HttpRequest request);

    /// <summary>Adds routes. The server's guard and its handling of errors apply to them too.</summary>
    void Map(IEndpointRouteBuilder routes);

    /// <summary>Reads a spec and its files from a body of <c>multipart/form-data</c>.</summary>
    /// <exception cref="RefusedRequestException">A file is at fault.</exception>
    Task<Submission> ReadFormAsync(HttpRequest request, SweepOptions options);
}

/// <summary>A request is refused with this status and body.</summary>
internal sealed class RefusedRequestException(int status, ApiError body) : Exception(body.Error)
{
    public int Status => status;

    public ApiError Body => body;
}
