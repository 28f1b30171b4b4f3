using System.Text;
using Spectre.Console;

namespace SweepCluster.Cli.Terminal;

/// <summary>Results go to standard output and all else to standard error. Any text is safe to pass, users' included.</summary>
internal static class Output
{
    /// <summary>Whether a person is reading standard output. If not, results are plain lines.</summary>
    public static bool IsTerminal => !Console.IsOutputRedirected && !IsDumb && TakesEscapes(Screen);

    public static bool ErrorIsTerminal => !Console.IsErrorRedirected && !IsDumb && TakesEscapes(ErrorScreen);

    /// <summary>Standard output, for tables and colour. Pass users' text through <see cref="SafeText.Markup"/>.</summary>
    public static IAnsiConsole Screen => AnsiConsole.Console;

    public static IAnsiConsole ErrorScreen => field ??= AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });

    private static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    /// <summary>
    /// A file or a pipe gets UTF-8 and line feeds, like every file that the tool writes, and a console on Windows gets UTF-8 too. The
    /// default is the console's code page on Windows and the locale's encoding elsewhere, which turn most names into question marks.
    /// </summary>
    public static void WriteUtf8()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            // The code page belongs to the console, which outlives this process.
            var before = Console.OutputEncoding;
            Console.OutputEncoding = utf8;
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = before;
        }

        if (Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true, NewLine = "\n" });
        }

        if (Console.IsErrorRedirected)
        {
            Console.SetError(new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true, NewLine = "\n" });
        }
    }

    /// <summary>One line of results.</summary>
    public static void Line(string text = "") => Console.Out.WriteLine(SafeText.Line(text));

    /// <summary>One line of progress or advice.</summary>
    public static void Note(string text) => Console.Error.WriteLine(SafeText.Line(text));

    /// <summary>As <see cref="Note"/>, keeping the text's line breaks.</summary>
    public static void Notes(string text) => Array.ForEach(text.Split(["\r\n", "\n"], StringSplitOptions.None), Note);

    public static void Warning(string text) => Labelled("warning", Color.Yellow, text);

    /// <summary>The first warnings, and a count of the others.</summary>
    /// <param name="advice">What follows that count, to say how to see them.</param>
    public static void Warnings(IReadOnlyList<string> texts, int most, string advice)
    {
        texts.Take(most).ToList().ForEach(Warning);
        if (texts.Count > most)
        {
            Note($"... and {Numbers.Counted(texts.Count - most, "more warning")}{advice}");
        }
    }

    /// <summary>Commands throw instead, so that the exit code goes with the message.</summary>
    public static void Error(string text) => Labelled("error", Color.Red, text);

    /// <summary>A console on Windows prints escape sequences as text until it is asked not to, which making its screen does.</summary>
    private static bool TakesEscapes(IAnsiConsole screen) => !OperatingSystem.IsWindows() || screen.Profile.Capabilities.Ansi;

    private static void Labelled(string label, Color colour, string text)
    {
        if (ErrorIsTerminal)
        {
            ErrorScreen.Write(new Text($"{label}: ", new(colour)));
            Notes(text);
        }
        else
        {
            Notes($"{label}: {text}");
        }
    }
}
