using System.Diagnostics;
using System.Text;

namespace SweepCluster.Operations.Tests.Support;

/// <summary>Host names that only the processes of one test see, and that it can change while they run. They ask no name server.</summary>
internal sealed class HostsFile : IDisposable
{
    /// <summary>The file keeps one length, so that it is replaced in one write and no reader finds it empty.</summary>
    private const int Length = 2_000;

    private static readonly string[] Unshare = ["unshare", "--mount", .. Environment.IsPrivilegedProcess ? Array.Empty<string>() : ["-r"]];

    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string> addresses = new() { ["localhost"] = "127.0.0.1" };

    public HostsFile()
    {
        RequireProgram("unshare");
        using var trial = Process.Start(new ProcessStartInfo(Unshare[0], [.. Unshare[1..], "true"]) { RedirectStandardError = true })!;
        trial.WaitForExit();
        Repository.Require(trial.ExitCode == 0, "the right to make a mount namespace");

        var lookUp = folder.Write("nsswitch.conf", "passwd: files\ngroup: files\nhosts: files\n");
        var script = $"mount --bind {folder.Write("hosts", "")} /etc/hosts && mount --bind {lookUp} /etc/nsswitch.conf && exec \"$@\"";
        Start = new() { Folder = folder.Root, Through = [.. Unshare, "sh", "-c", script, "sh"] };
    }

    /// <summary>The surroundings of a process that sees these names.</summary>
    public SweepStart Start { get; }

    public void Set(string name, string address)
    {
        lock (addresses)
        {
            addresses[name] = address;
            var text = string.Concat(addresses.Select(entry => $"{entry.Value} {entry.Key}\n")).PadRight(Length, '\n');
            using var file = File.OpenWrite(folder.Path("hosts"));
            file.Write(Encoding.ASCII.GetBytes(text));
        }
    }

    public void Dispose() => folder.Dispose();
}
