using SweepCluster.Cluster.Security;

namespace SweepCluster.Cluster.Api;

/// <summary>How a client reaches a cluster. Printing it shows no secret.</summary>
/// <param name="Urls">Coordinator nodes, with commas between. One without a scheme is HTTPS if there is an authority.</param>
public sealed record ClientOptions(string Urls)
{
    /// <summary>Who must have signed a node's certificate. Without it, the machine's own roots are trusted.</summary>
    public Authority? Authority { get; init; }

    public ApiToken? Token { get; init; }

    /// <summary>Allows the token to cross the network without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>How long a request is tried again. That applies once a node has answered, so a wrong address fails at once.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Told the reason when a request starts to wait for the cluster.</summary>
    public Action<string>? Waiting { get; init; }

    /// <exception cref="SetupException">One is no URL, or would expose the token.</exception>
    internal Uri[] ParseUrls() =>
        Urls.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } urls
            ? [.. urls.Select(Parse)]
            : throw new SetupException("The cluster's URL is empty. It should look like http://127.0.0.1:7480.");

    private Uri Parse(string text)
    {
        if (text.AsSpan().ContainsAny("@?#"))
        {
            // It is not repeated, since the extra part may well be a password.
            throw new SetupException("A cluster's URL takes no user, password or query. It should look like https://host:7480.");
        }

        var whole = text.Contains("://", StringComparison.Ordinal) ? text : $"{(Authority is null ? "http" : "https")}://{text}";
        if (!Uri.TryCreate(whole.TrimEnd('/') + "/", UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new SetupException($"'{text}' is not the URL of a node's API. It should look like https://host:7480.");
        }

        return Token is null || Insecure || url.Scheme == "https" || Loopback.Is(url.Host)
            ? url
            : throw new SetupException($"{text} would carry the token in the clear. Use https://, or allow it with --insecure.");
    }
}
