using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Api;

namespace SweepCluster.Web.Dashboard;

/// <summary>Serves the page and its embedded assets. They are the same for every cluster, so they need no token.</summary>
internal static class PageRoutes
{
    private const string Assets = "assets/";
    private const string Page = "assets/index.html";

    /// <summary>The page loads nothing from elsewhere and cannot be framed. Only markup.js can turn text into markup.</summary>
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types report";

    public static bool Serves(PathString path) => path == "/" || path.StartsWithSegments("/assets");

    public static void Map(IEndpointRouteBuilder routes, ApiOptions options)
    {
        // The page is told that it must ask for the token, so that it need not find out by being refused.
        var token = options.Token is null ? "unused" : "needed";

        // Behind a proxy, the certificate that a client sees is not the cluster's.
        var tls = options is { Certificate: not null, PublicUrls: [] } ? "own" : "other";
        var page = Read(Page).Replace("data-token=\"unused\"", $"data-token=\"{token}\" data-tls=\"{tls}\"", StringComparison.Ordinal);
        Serve(routes, "/", TypeOf(Page), page);
        var names = typeof(PageRoutes).Assembly.GetManifestResourceNames();
        foreach (var name in names.Where(name => name.StartsWith(Assets, StringComparison.Ordinal) && name != Page))
        {
            Serve(routes, name, TypeOf(name), Read(name));
        }
    }

    private static void Serve(IEndpointRouteBuilder routes, string route, string type, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        routes.MapMethods(route, [HttpMethods.Get, HttpMethods.Head], context =>
        {
            context.Response.ContentType = type;
            context.Response.ContentLength = bytes.Length;
            context.Response.Headers.ContentSecurityPolicy = Policy;
            context.Response.Headers["Referrer-Policy"] = "same-origin";
            return context.Response.Body.WriteAsync(bytes, context.RequestAborted).AsTask();
        });
    }

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PageRoutes).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => throw new InvalidOperationException($"The asset {name} has no known type."),
    };
}
