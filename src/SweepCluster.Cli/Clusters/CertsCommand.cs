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
        var command = new Command("certs", "Make a cluster's certificates and token. Run it again to renew them or add a host.");
        command.With([output, hosts, days]).SetAction(parsed =>
        {
            var folder = new CertificateFolder(parsed.GetValue(output) ?? "certs");
            if (string.IsNullOrWhiteSpace(folder.Root) || File.Exists(folder.Root))
            {
                throw CommandException.BadInput($"--out takes a folder, and '{folder.Root}' is none.");
            }

            var names = (parsed.GetValue(hosts) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries));
            var issued = CertificateMaker.Issue(folder, names, parsed.GetValue(days) ?? UsualDays, DateTimeOffset.UtcNow);
            var verb = issued.NewAuthority ? "Made" : "Renewed";
            Output.Line($"{verb} {folder.Certificate} for {string.Join(", ", issued.Names)}, until {issued.Expires:yyyy-MM-dd}.");
            Output.Note("A node needs ca.crt, tls.crt, tls.key and token, and a client needs ca.crt and token: give --certs their folder.");
            Output.Note("Keep ca.key to yourself. Only this command needs it.");
        });
        return command;
    }
}
