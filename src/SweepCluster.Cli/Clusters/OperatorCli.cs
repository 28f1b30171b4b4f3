using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Operating;

namespace SweepCluster.Cli.Clusters;

/// <summary>A row of <see cref="OperatorCommands"/> as a command of <c>sweep</c>.</summary>
internal sealed class OperatorCli(OperatorCommand row)
{
    private const string CursorToTop = "\e[H";
    private const string EraseRestOfLine = "\e[K";
    private const string EraseRestOfScreen = "\e[J";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly ClientSettings client = new();
    private readonly Option<bool> jsonOption = new("--json") { Description = "Print JSON on one line, as the HTTP API gives it." };
    private readonly Option<bool> watchOption = new("--watch")
    {
        Description = "Show it again every second, until the sweep ends or Ctrl-C.",
    };

    private readonly Argument<string?> idArgument = new("ID")
    {
        Description = OperatorCommands.IdHelp,
        Arity = row.IdUse == IdUse.Required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
    };

    private readonly Dictionary<string, Option<string>> rowOptions = row.Options.ToDictionary(
        option => option.Name, option => new Option<string>($"--{option.Name}") { Description = option.Help, HelpName = option.ValueName });

    public static IEnumerable<Command> All() => OperatorCommands.All.Select(row => new OperatorCli(row).Create());

    private Command Create()
    {
        var command = new Command(row.Name, row.Help) { jsonOption };
        if (!row.Steers)
        {
            command.Add(watchOption);
        }

        command.With([.. rowOptions.Values, .. client.Options]);
        if (row.IdUse != IdUse.None)
        {
            command.Add(idArgument);
        }

        command.SetAction(ExecuteAsync);
        return command;
    }

    private async Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var id = row.IdUse == IdUse.None ? null : parsed.GetValue(idArgument);
        var json = parsed.GetValue(jsonOption);
        var watch = !row.Steers && parsed.GetValue(watchOption);
        var options = rowOptions.Where(each => parsed.GetValue(each.Value) is not null)
            .ToDictionary(each => each.Key, each => parsed.GetValue(each.Value)!);
        using var cluster = client.Connect(parsed, follows: watch);
        for (var first = true; ; first = false)
        {
            var reply = await row.RunAsync(cluster, id, options, cancellation);
            var isLast = !watch || reply.IsFinal;
            if (json)
            {
                Output.Line(reply.Json);
            }
            else if (watch && Output.IsTerminal)
            {
                Redraw([.. reply.Lines], isLast ? int.MaxValue : Math.Max(2, Output.Screen.Profile.Height - 2));
            }
            else
            {
                Console.Out.WriteLine(first ? reply.Text : $"\n{reply.Text}");
            }

            if (isLast)
            {
                return;
            }

            await Task.Delay(Interval, cancellation);
        }
    }

    /// <summary>Writes over the screen from its top, so that nothing flickers and the first lines stay in view.</summary>
    private static void Redraw(string[] lines, int room)
    {
        var width = room == int.MaxValue ? room : Math.Max(1, Output.Screen.Profile.Width - 1);
        var shown = lines.Length <= room ? lines : [.. lines[..room], $"and {Numbers.Counted(lines.Length - room, "more line")}"];
        var text = string.Concat(shown.Select(line => $"{line[..Math.Min(line.Length, width)]}{EraseRestOfLine}\n"));
        Console.Out.Write($"{CursorToTop}{text}{EraseRestOfScreen}");
    }
}
