using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace SweepCluster.Testing;

/// <summary>The surroundings of a <see cref="SweepProcess"/>. It inherits no SWEEP_ variable.</summary>
public sealed record SweepStart
{
    public string Executable { get; init; } = SweepProcess.Executable;

    /// <summary>The working directory.</summary>
    public string? Folder { get; init; }

    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>A command that replaces itself with the one after it, such as <c>ip netns exec NAME</c>.</summary>
    public IReadOnlyList<string> Through { get; init; } = [];

    internal ProcessStartInfo For(string[] arguments)
    {
        // A test run that a script put in the background ignores Ctrl-C, and its children would too.
        string[] restoreInterrupt = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        string[] command = [.. restoreInterrupt, .. Through, Executable, .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("SWEEP_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        return start;
    }
}
