using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SweepCluster.Benchmarks.Harness;

/// <summary>A program to run to its end.</summary>
internal sealed record Launch(string Program, params string[] Arguments)
{
    private const string GnuTime = "/usr/bin/time";

    public string Input { get; init; } = "";

    public Dictionary<string, string> Environment { get; init; } = [];

    public int ExpectedExit { get; init; }

    /// <exception cref="BenchmarkException">The program is missing or failed.</exception>
    public async Task<Measured> MeasureAsync()
    {
        BenchmarkException.ThrowUnless(File.Exists(GnuTime), $"The benchmarks need GNU time at {GnuTime}: apt-get install time.");
        var start = new ProcessStartInfo(GnuTime, ["--quiet", "--format", @"\n%U %S %M", Program, .. Arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (reading, readingError) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(Input);
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        var seconds = clock.Elapsed.TotalSeconds;

        var (output, error) = (await reading, (await readingError).TrimEnd());
        BenchmarkException.ThrowUnless(process.ExitCode == ExpectedExit, $"{Program} exited with {process.ExitCode}.\n{output}{error}");
        var lastLine = error.LastIndexOf('\n');
        var usage = Array.ConvertAll(error[(lastLine + 1)..].Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
        return new(seconds, usage[0] + usage[1], usage[2] * 1024 / 1e6, output, error[..lastLine]);
    }
}

/// <param name="Seconds">From the start of the process to its end.</param>
/// <param name="PeakMegabytes">The largest resident set, in millions of bytes.</param>
internal sealed record Measured(double Seconds, double CpuSeconds, double PeakMegabytes, string Output, string Error)
{
    /// <summary>A number from output such as <c>rms 583.4 points 73568000</c>, which is how the peers report.</summary>
    public double Figure(string name)
    {
        var match = Regex.Match(Output, $@"\b{Regex.Escape(name)} (\S+)");
        BenchmarkException.ThrowUnless(match.Success, $"The program printed no {name}: {Output}");
        return double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
    }
}
