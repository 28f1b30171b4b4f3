using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Cluster.Api;

/// <summary>Reads a request's route and query. Whatever is malformed throws <see cref="BadHttpRequestException"/>.</summary>
internal static class RequestParameters
{
    public static string? Id(this HttpContext context) => context.GetRouteValue("id") as string;

    /// <summary>A misspelt parameter is refused, since to ignore it would be to do something other than was asked.</summary>
    public static void AllowOnly(this HttpRequest request, params string[] names)
    {
        if (request.Query.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            throw Unknown(unknown, names);
        }
    }

    /// <summary>
    /// Those of the named parameters that were given. The routes that use this have always ignored other parameters, such as one that
    /// defeats a cache, so only what looks like a misspelling is refused.
    /// </summary>
    public static Dictionary<string, string> TextsOf(this HttpRequest request, string[] names)
    {
        if (request.Query.Keys.Except(names).FirstOrDefault(key => Suggestion.For(key, names).Length > 0) is { } misspelt)
        {
            throw Unknown(misspelt, names);
        }

        return names.Where(request.Query.ContainsKey).ToDictionary(name => name, name => request.Text(name)!);
    }

    public static string? Text(this HttpRequest request, string name) =>
        request.Query.ContainsKey(name) ? request.Query(name, "", "a text") : null;

    /// <param name="kind">What the value must be, for the message.</param>
    public static T Query<T>(this HttpRequest request, string name, T absent, string kind)
        where T : IParsable<T> => request.Query[name] switch
        {
            [] => absent,
            [var text] when T.TryParse(text, CultureInfo.InvariantCulture, out var value) => value,
            _ => throw new BadHttpRequestException($"The parameter {name} must be {kind}, given once."),
        };

    private static BadHttpRequestException Unknown(string name, string[] names) =>
        new($"There is no parameter '{name}'.{Suggestion.For(name, names)}");
}
