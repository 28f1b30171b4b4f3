using System.CommandLine;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cli.Settings;

/// <summary>Where a node or a client finds the cluster's secrets. No option takes one, since any user can list arguments.</summary>
internal sealed class Credentials(string insecureHelp)
{
    private const string TokenVariable = "SWEEP_TOKEN";

    private readonly Setting certs = new("--certs", "DIR", "The folder that 'sweep certs' made. It turns on TLS and the token.");
    private readonly Setting tokenFile = new("--token-file", "FILE", $"The API's token, unless {TokenVariable} or --certs holds it.");
    private readonly Setting insecure = new("--insecure", null, insecureHelp);

    public IEnumerable<Option> Options => [certs.Option, tokenFile.Option, insecure.Option];

    public CertificateFolder? Folder(ParseResult parsed) => certs.Read(parsed) is { } given ? new(given.Text) : null;

    public bool Insecure(ParseResult parsed) => insecure.IsOn(parsed);

    public ApiToken? Token(ParseResult parsed)
    {
        if (tokenFile.Read(parsed) is { } file)
        {
            return ApiToken.Load(file.Text);
        }

        if (Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } text)
        {
            return ApiToken.Parse(text, TokenVariable);
        }

        return Folder(parsed) is { } folder ? ApiToken.Load(folder.Token) : null;
    }
}
