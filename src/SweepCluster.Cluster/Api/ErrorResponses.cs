using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>Converts between refusals and HTTP statuses, and writes the answer to a refused request.</summary>
internal static class ErrorResponses
{
    private static readonly (SweepError Error, int Status)[] Statuses =
    [
        (SweepError.Invalid, StatusCodes.Status400BadRequest),
        (SweepError.NotFound, StatusCodes.Status404NotFound),
        (SweepError.Conflict, StatusCodes.Status409Conflict),
        (SweepError.Limit, StatusCodes.Status429TooManyRequests),
        (SweepError.Unavailable, StatusCodes.Status503ServiceUnavailable),
        (SweepError.Storage, StatusCodes.Status500InternalServerError),
    ];

    public static int StatusOf(SweepError error) => Statuses.First(row => row.Error == error).Status;

    /// <summary>The other refusals, such as of a wrong token, all mean that the request was wrong.</summary>
    public static SweepError ErrorOf(int status) =>
        Statuses.Where(row => row.Status == status).Select(row => row.Error).FirstOrDefault(SweepError.Invalid);

    public static Task WriteAsync(HttpContext context, int status, string message) => WriteAsync(context, status, new ApiError(message));

    public static Task WriteAsync(HttpContext context, int status, ApiError body)
    {
        context.Response.StatusCode = status;
        return context.Response.WriteAsJsonAsync(body, ApiJson.Default.ApiError);
    }
}
