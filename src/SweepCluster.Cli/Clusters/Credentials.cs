using System.CommandLine;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cli.Clusters;

/// <summary>Where a node or a client finds the cluster's secrets. No option takes one, since any user can list arguments.</summary>
internal sealed class Credentials(string insecureHelp)
{
    private const string TokenVariable = "SWEEP_TOKEN";

    private readonly Setting _certs = new("--certs", "DIR", "The folder that 'sweep certs' made. It turns on TLS and the token.");
    private readonly Setting _tokenFile = new("--token-file", "FILE", $"The API's token, unless {TokenVariable} or --certs holds it.");
    private readonly Setting _insecure = new("--insecure", null, insecureHelp);

    public IEnumerable<Option> Options => [_certs.Option, _tokenFile.Option, _insecure.Option];

    public CertificateFolder? Folder(ParseResult parsed) => _certs.Read(parsed) is { } given ? new(given.Text) : null;

    public bool Insecure(ParseResult parsed) => _insecure.IsOn(parsed);

    public ApiToken? Token(ParseResult parsed) =>
        _tokenFile.Read(parsed) is { } file ? ApiToken.Load(file.Text)
        : Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } text ? ApiToken.Parse(text, TokenVariable)
        : Folder(parsed) is { } folder ? ApiToken.Load(folder.Token)
        : null;
}
