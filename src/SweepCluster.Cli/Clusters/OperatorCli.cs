using System.CommandLine;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Operating;

namespace SweepCluster.Cli.Clusters;

/// <summary>A row of <see cref="OperatorCommands"/> as a command of <c>sweep</c>.</summary>
internal sealed class OperatorCli(OperatorCommand row)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly ClientSettings _client = new();
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON on one line, as the HTTP API gives it." };
    private readonly Option<bool> _watch = new("--watch") { Description = "Show it again every second, until the sweep ends or Ctrl-C." };

    private readonly Argument<string?> _id = new("ID")
    {
        Description = OperatorCommands.IdHelp,
        Arity = row.IdUse == IdUse.Required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
    };

    public static IEnumerable<Command> All() => OperatorCommands.All.Select(row => new OperatorCli(row).Create());

    private Command Create()
    {
        var command = new Command(row.Name, row.Help).With([_json, .. row.Steers ? [] : new[] { _watch }, .. _client.Options]);
        if (row.IdUse != IdUse.None)
        {
            command.Add(_id);
        }

        command.SetAction(ExecuteAsync);
        return command;
    }

    private async Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (id, json) = (row.IdUse == IdUse.None ? null : parsed.GetValue(_id), parsed.GetValue(_json));
        var watch = !row.Steers && parsed.GetValue(_watch);
        using var cluster = _client.Connect(parsed, follows: watch);
        for (var first = true; ; first = false)
        {
            var reply = await row.RunAsync(cluster, id, cancellation);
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
        Console.Out.Write($"\e[H{string.Concat(shown.Select(line => $"{line[..Math.Min(line.Length, width)]}\e[K\n"))}\e[J");
    }
}
