using System.CommandLine;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cli.Settings;

/// <summary>The options of every command that talks to a cluster.</summary>
internal sealed class ClientSettings
{
    public const string UrlsName = "URL[,URL]";

    private const int CommandSeconds = 60;
    private const int FollowSeconds = 3600;

    private readonly Credentials credentials = new("Send the token to another machine without TLS.");

    private readonly Setting cluster = new(
        "--cluster", UrlsName, $"The API of one or more coordinator nodes. [default: 127.0.0.1:{ApiOptions.UsualPort}]");

    private readonly Setting patience = new(
        "--patience",
        "SECONDS",
        $"How long to wait for a cluster that stops answering. [default: {CommandSeconds}, or {FollowSeconds} to follow a sweep]");

    /// <summary>Every option but the cluster's address.</summary>
    public IEnumerable<Option> AccessOptions => [.. credentials.Options, patience.Option];

    public IEnumerable<Option> Options => [cluster.Option, .. AccessOptions];

    /// <param name="follows">The command stays for as long as a sweep runs, and so should outlast an outage.</param>
    public ApiClient Connect(ParseResult parsed, bool follows = false) =>
        Connect(parsed, cluster.Read(parsed)?.Text ?? $"127.0.0.1:{ApiOptions.UsualPort}", follows);

    public ApiClient Connect(ParseResult parsed, string urls, bool follows) => new(new(urls)
    {
        Authority = credentials.Folder(parsed) is { } folder ? Authority.Load(folder.Authority) : null,
        Token = credentials.Token(parsed),
        Insecure = credentials.Insecure(parsed),
        Patience = TimeSpan.FromSeconds(patience.Read(parsed)?.Number(0, int.MaxValue) ?? (follows ? FollowSeconds : CommandSeconds)),
        Waiting = reason =>
        {
            // In a terminal, a progress bar may be on the line.
            Console.Error.Write(Output.ErrorIsTerminal ? "\r\e[K" : "");
            Output.Note($"Waiting for the cluster. {reason}");
        },
    });
}
