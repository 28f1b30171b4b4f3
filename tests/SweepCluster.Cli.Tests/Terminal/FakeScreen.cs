using Spectre.Console;

namespace SweepCluster.Cli.Tests.Terminal;

/// <summary>A terminal of a given width, without colour.</summary>
internal static class FakeScreen
{
    public static string Capture(int width, Action<IAnsiConsole> draw)
    {
        using var text = new StringWriter { NewLine = "\n" };
        var screen = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        (screen.Profile.Width, screen.Profile.Capabilities.Unicode) = (width, true);
        draw(screen);
        return text.ToString().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
