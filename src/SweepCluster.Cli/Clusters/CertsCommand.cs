using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Cli.Clusters;

/// <summary><c>sweep certs</c>.</summary>
internal static class CertsCommand
{
    private const int UsualDays = 825;

    public static Command Create()
    {
        var output = new Option<string>("--out", "-o") { Description = "The folder to fill. [default: certs]", HelpName = "DIR" };
        var hosts = new Option<string[]>("--host")
        {
            Description = "The names or addresses by which clients will reach the API, besides loopback.",
            HelpName = "HOST[,HOST]",
        };
        var days = WholeNumber.Option("--days", $"How long the certificate lasts. [default: {UsualDays}]", 1, CertificateMaker.LongestDays);
        var nodeOutput = new Option<string>("--node-out")
        {
            Description = "Another folder to fill, with only what a node needs: all but the authority's key.",
            HelpName = "DIR",
        };
        var command = new Command("certs", "Make a cluster's certificates and token. Run it again to renew them or add a host.");
        command.With([output, nodeOutput, hosts, days]).SetAction(parsed =>
        {
            var folder = Folder(output, parsed.GetValue(output) ?? "certs");
            var nodeFolder = parsed.GetValue(nodeOutput) is { } path ? Folder(nodeOutput, path) : null;
            if (nodeFolder is not null && (File.Exists(nodeFolder.AuthorityKey) || AreOne(nodeFolder, folder)))
            {
                throw CommandException.BadInput("--node-out takes a folder that has no ca.key, and is not that of --out.");
            }

            var names = (parsed.GetValue(hosts) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries));
            var issued = CertificateMaker.Issue(folder, names, parsed.GetValue(days) ?? UsualDays, DateTimeOffset.UtcNow);
            if (nodeFolder is not null)
            {
                CertificateMaker.CopyForNodes(folder, nodeFolder);
            }

            var verb = issued.NewAuthority ? "Made" : "Renewed";
            Output.Line($"{verb} {folder.Certificate} for {string.Join(", ", issued.Names)}, until {issued.Expires:yyyy-MM-dd}.");
            Output.Note("A node needs ca.crt, tls.crt, tls.key and token, and a client needs ca.crt and token: give --certs their folder.");
            Output.Note("Keep ca.key to yourself. Only this command needs it.");
        });
        return command;
    }

    private static CertificateFolder Folder(Option option, string path) => string.IsNullOrWhiteSpace(path) || File.Exists(path)
        ? throw CommandException.BadInput($"{option.Name} takes a folder, and '{path}' is none.")
        : new(path);

    /// <summary>This ignores letter case where the platform does.</summary>
    private static bool AreOne(CertificateFolder one, CertificateFolder other) => Path.GetRelativePath(one.Root, other.Root) == ".";
}
