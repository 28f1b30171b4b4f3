using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;

namespace SweepCluster.Testing;

/// <summary>
/// Runs a command in a <c>sweep</c> process that has run others before. A new process spends seconds on compiling itself, and this one
/// has done so. A test of how a process starts, is signalled or ends needs a <see cref="SweepProcess"/> of its own.
/// </summary>
public static class WarmSweep
{
    /// <summary>Ends a command's text on both streams. On standard output its exit code follows.</summary>
    internal const char End = '\u0004';

    // These end with the tests, when their standard input closes.
    private static readonly ConcurrentStack<SweepProcess> Idle = new();

    public static Task<SweepExit> RunAsync(params string[] arguments) => RunInAsync(AppContext.BaseDirectory, arguments);

    /// <param name="folder">The working directory.</param>
    public static async Task<SweepExit> RunInAsync(string folder, params string[] arguments)
    {
        var process = Idle.TryPop(out var idle) ? idle : Start();
        try
        {
            await process.Input.WriteLineAsync(JsonSerializer.Serialize<string[]>([folder, .. arguments]));
            await process.WaitUntilAsync("ending its command", () => HasEnded(process.Output) && HasEnded(process.Error));
        }
        catch
        {
            process.Dispose();
            throw;
        }

        var (output, error) = (process.Output.Split(End), process.Error.Split(End));
        process.ForgetText();
        Idle.Push(process);
        return new(int.Parse(output[1], CultureInfo.InvariantCulture), output[0], error[0]);
    }

    private static bool HasEnded(string text) => text.Contains(End) && text.EndsWith('\n');

    private static SweepProcess Start() =>
        SweepProcess.StartWithInput(new() { Environment = { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location } });
}
