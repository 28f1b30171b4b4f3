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

    private int drawnWidth;

    public void Show(SweepStatus status)
    {
        var room = Room;
        var stage = SafeText.Line(ProgressText.Stage(status)).PadRight(StageWidth);
        var percent = Numbers.Percent(status.ShareDone);
        var length = Math.Clamp(room - 58, 5, 40);
        var fixedWidth = stage.Length + 1 + length + 6;
        if (fixedWidth > room)
        {
            Draw(percent, percent.Length);
            return;
        }

        var details = "";
        foreach (var detail in ProgressText.Details(status))
        {
            var longer = $"{details}  {detail}";
            if (fixedWidth + longer.Length <= room)
            {
                details = longer;
            }
        }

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
        if (drawnWidth > 0)
        {
            screen.Profile.Out.Writer.Write($"\r{new string(' ', Room + 2)}\r");
            drawnWidth = 0;
        }
    }

    /// <summary>The columns to draw in. Two are left for the echo of Ctrl-C, and one because some terminals wrap in the last.</summary>
    private int Room => Math.Max(8, screen.Profile.Width - 3);

    private void Draw(string markup, int width)
    {
        screen.Profile.Out.Writer.Write('\r');
        screen.Markup(markup + new string(' ', Math.Max(0, Math.Min(drawnWidth, Room) - width)));
        drawnWidth = width;
    }
}
