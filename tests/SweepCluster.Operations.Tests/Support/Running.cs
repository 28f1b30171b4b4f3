using System.Diagnostics;

// These tests start clusters that watch each other's heartbeats. Side by side on two cores, they would fail each other.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace SweepCluster.Operations.Tests.Support;

/// <summary>What nearly every test here does.</summary>
internal static class Running
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Task<SweepExit> Sweep(params string[] arguments) => WarmSweep.RunAsync(arguments);

    /// <summary>Asserts that two output folders hold the same files with the same bytes, but for those that describe the run.</summary>
    public static void AssertSameOutput(string expected, string actual)
    {
        var names = Outputs(expected);
        Assert.Contains("report.html", names);
        Assert.Equal(names, Outputs(actual));
        Assert.All(names, name => Assert.True(
            File.ReadAllBytes(Path.Combine(expected, name)).AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(actual, name))),
            $"{name} differs."));
    }

    /// <summary>Runs another program, which must succeed, and returns its standard output.</summary>
    public static async Task<string> Tool(string folder, string program, params string[] arguments)
    {
        var exit = await TryTool(folder, program, arguments);
        Assert.True(exit.Code == 0, $"{program} exited with {exit.Code}.\n{exit.Output}{exit.Error}");
        return exit.Output;
    }

    public static async Task<SweepExit> TryTool(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync(Token);
        var error = process.StandardError.ReadToEndAsync(Token);
        await process.WaitForExitAsync(Token);
        return new(process.ExitCode, await output, await error);
    }

    public static void RequireProgram(string name) => Repository.Require(
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, name))), name);

    public static void RequireLongTests() => Repository.Require(
        Environment.GetEnvironmentVariable("SWEEP_TEST_LONG") == "1", "SWEEP_TEST_LONG=1, as .ci/run sets it, since it is slow");

    private static List<string> Outputs(string folder) =>
    [
        .. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder, path))
            .Where(name => name != "run.json" && !name.StartsWith('.') && !name.StartsWith("progress.db", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal),
    ];
}
