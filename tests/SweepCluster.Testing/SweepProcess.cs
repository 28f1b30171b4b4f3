using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Xunit;

namespace SweepCluster.Testing;

/// <summary>A running <c>sweep</c>. Disposing of it kills it. The test project must reference SweepCluster.Cli.</summary>
public sealed class SweepProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Task _ended;

    private SweepProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _ended = Task.WhenAll(Copy(_process.StandardOutput, _output), Copy(_process.StandardError, _error), _process.WaitForExitAsync());
    }

    /// <summary>The tool that was built with the tests, unless SWEEP_TEST_EXECUTABLE names a published or installed one.</summary>
    public static string Executable { get; } = Environment.GetEnvironmentVariable("SWEEP_TEST_EXECUTABLE")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "sweep.exe" : "sweep");

    /// <summary>How long a wait lasts before it fails the test. It is only reached when something is wrong.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromMinutes(3);

    public int Id => _process.Id;

    public bool HasExited => _ended.IsCompleted;

    /// <summary>The most memory that it has held so far, in millions of bytes.</summary>
    public double PeakMegabytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64 / 1e6;
        }
    }

    /// <summary>Standard output so far.</summary>
    public string Output => Read(_output);

    /// <summary>Standard error so far.</summary>
    public string Error => Read(_error);

    internal StreamWriter Input => _process.StandardInput;

    public static SweepProcess Start(params string[] arguments) => Start(new SweepStart(), arguments);

    public static SweepProcess Start(SweepStart how, params string[] arguments)
    {
        var process = StartWithInput(how, arguments);
        process.Input.Close();
        return process;
    }

    public static Task<SweepExit> RunAsync(params string[] arguments) => RunAsync(new SweepStart(), arguments);

    public static async Task<SweepExit> RunAsync(SweepStart how, params string[] arguments)
    {
        using var process = Start(how, arguments);
        return await process.WaitForExitAsync();
    }

    public async Task<SweepExit> WaitForExitAsync()
    {
        await Task.WhenAny(_ended, Task.Delay(Patience));
        Assert.True(HasExited, $"sweep did not end.\n{this}");
        return new(_process.ExitCode, Output, Error);
    }

    /// <summary>Waits for standard error or output to match a regular expression.</summary>
    public async Task<Match> WaitForAsync(string pattern)
    {
        var match = Match.Empty;
        await WaitUntilAsync($"/{pattern}/", () => (match = Regex.Match($"{Error}\n{Output}", pattern, RegexOptions.Multiline)).Success);
        return match;
    }

    public Task WaitUntilAsync(string what, Func<bool> condition) => WaitUntilAsync(what, () => Task.FromResult(condition()));

    /// <summary>Polls a condition. The test fails, showing all that the process wrote, if the process ends first.</summary>
    public async Task WaitUntilAsync(string what, Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();
        for (var ended = HasExited; !await condition(); ended = HasExited)
        {
            if (ended || clock.Elapsed > Patience)
            {
                Assert.Fail($"sweep {(ended ? "ended" : "ran on")} without {what}.\n{this}");
            }

            await Task.WhenAny(_ended, Task.Delay(25));
        }
    }

    public void Send(Signal signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test sends a POSIX signal.");
        var number = signal switch
        {
            Signal.Interrupt => 2,
            Signal.Terminate => 15,
            Signal.Stop => OperatingSystem.IsLinux() ? 19 : 17,
            _ => OperatingSystem.IsLinux() ? 18 : 19,
        };
        Assert.True(!_process.HasExited && SendSignal(Id, number) == 0, $"sweep had already ended.\n{this}");
    }

    /// <summary>As <c>kill -9</c>. It returns when the process has gone.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _ended.Wait(Patience);
        _process.Dispose();
    }

    public override string ToString() => $"Standard output:\n{Output}\nStandard error:\n{Error}";

    internal static SweepProcess StartWithInput(SweepStart how, params string[] arguments) => new(how.For(arguments));

    /// <summary>Empties <see cref="Output"/> and <see cref="Error"/>.</summary>
    internal void ForgetText()
    {
        foreach (var text in new[] { _output, _error })
        {
            lock (text)
            {
                text.Clear();
            }
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString().ReplaceLineEndings("\n");
        }
    }

    private static async Task Copy(StreamReader from, StringBuilder to)
    {
        var buffer = new char[4096];
        while (await from.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
        {
            lock (to)
            {
                to.Append(buffer, 0, count);
            }
        }
    }
}

public enum Signal
{
    /// <summary>Ctrl-C.</summary>
    Interrupt,
    Terminate,

    /// <summary>Freezes the process until <see cref="Continue"/>.</summary>
    Stop,
    Continue,
}
