using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace SweepCluster.Cli.Platforms;

/// <summary>Avoids a crash of .NET 10 for Windows x64, when the runtime is loaded at a low address, as Wine 8 loads it.</summary>
/// <remarks>
/// There the JIT gives up on many methods half-way through writing their code, and compiles them again unoptimised. While memory is never
/// writable and executable at once (W^X), the abandoned code gets no header. Freeing a dynamic method reads that header, and the process
/// dies. Libraries make dynamic methods too, so keeping our kernels alive would not help. Only a variable can turn W^X off, and only
/// before the runtime starts.
/// </remarks>
internal static class LowRuntime
{
    private const string WriteXorExecute = "DOTNET_EnableWriteXorExecute";
    private const string ParentVariable = "SWEEP_PARENT_PROCESS";

    /// <summary>The runtime keeps its types near its own code. Windows itself puts both far above 4 GB.</summary>
    public static bool WouldCrash =>
        OperatingSystem.IsWindows()
        && RuntimeInformation.ProcessArchitecture == Architecture.X64
        && (ulong)typeof(object).TypeHandle.Value <= uint.MaxValue
        && Environment.GetEnvironmentVariable(WriteXorExecute) != "0";

    /// <summary>Runs the command in a process that has W^X off and shares this one's streams. Returns its exit code.</summary>
    public static int RunInSafeProcess(string[] arguments)
    {
        var program = Environment.ProcessPath!;
        var isDotnet = Path.GetFileNameWithoutExtension(program).Equals("dotnet", StringComparison.OrdinalIgnoreCase);
        var start = new ProcessStartInfo(program, isDotnet ? Environment.GetCommandLineArgs() : arguments)
        {
            Environment = { [WriteXorExecute] = "0", [ParentVariable] = $"{Environment.ProcessId}" },
        };

        // Ctrl-C reaches both processes, and the other decides what it means.
        Console.CancelKeyPress += (_, press) => press.Cancel = true;
        using var child = Process.Start(start)!;
        child.WaitForExit();
        return child.ExitCode;
    }

    /// <summary>Whoever kills the process that they started must not leave its child computing, with the results folder locked.</summary>
    public static void EndWithParent()
    {
        if (OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable(ParentVariable) is { } parent)
        {
            _ = KillSelfAfterAsync(parent);
        }
    }

    private static async Task KillSelfAfterAsync(string parent)
    {
        try
        {
            using var process = Process.GetProcessById(int.Parse(parent, CultureInfo.InvariantCulture));
            await process.WaitForExitAsync();
        }
        catch (ArgumentException)
        {
            // It has ended already.
        }

        Process.GetCurrentProcess().Kill();
    }
}
