using Spectre.Console;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Progress;

/// <summary>
/// One line that is drawn over itself. It never wraps and never hides the cursor, so a killed run leaves the terminal as it was.
/// </summary>
internal sealed class ProgressBar(IAnsiConsole screen) : IProgressView
{
    private const int StageWidth = 11;

    private int _drawn;

    public void Show(SweepStatus status)
    {
        var room = Room;
        var (stage, percent) = (SafeText.Line(ProgressText.Stage(status)).PadRight(StageWidth), Numbers.Percent(status.ShareDone));
        var length = Math.Clamp(room - 58, 5, 40);
        var fixedWidth = stage.Length + 1 + length + 6;
        if (fixedWidth > room)
        {
            Draw(percent, percent.Length);
            return;
        }

        var details = ProgressText.Details(status).Aggregate(
            "", (line, detail) => fixedWidth + line.Length + 2 + detail.Length <= room ? $"{line}  {detail}" : line);
        var done = (int)(Math.Clamp(status.ShareDone, 0, 1) * length);
        var (full, empty) = screen.Profile.Capabilities.Unicode ? ('━', '─') : ('#', '-');
        Draw(
            $"{Markup.Escape(stage)} [green]{new string(full, done)}[/][grey]{new string(empty, length - done)}[/] "
            + $"[bold]{percent,5}[/]{details}",
            fixedWidth + details.Length);
    }

    /// <summary>Blanks the whole line, because the terminal echoes Ctrl-C after the bar.</summary>
    public void Clear()
    {
        if (_drawn > 0)
        {
            screen.Profile.Out.Writer.Write($"\r{new string(' ', Room + 2)}\r");
            _drawn = 0;
        }
    }

    /// <summary>Leaves two columns for that echo, and the last, in which some terminals wrap.</summary>
    private int Room => Math.Max(8, screen.Profile.Width - 3);

    private void Draw(string markup, int width)
    {
        screen.Profile.Out.Writer.Write('\r');
        screen.Markup(markup + new string(' ', Math.Max(0, Math.Min(_drawn, Room) - width)));
        _drawn = width;
    }
}
