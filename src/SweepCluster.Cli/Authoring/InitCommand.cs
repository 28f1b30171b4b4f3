using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Examples;

namespace SweepCluster.Cli.Authoring;

internal static class InitCommand
{
    public static Command Create()
    {
        var names = Example.All.Select(example => example.Name).ToArray();
        var name = new Argument<string>("EXAMPLE")
        {
            Description = $"One of {string.Join(", ", names)}.",
            DefaultValueFactory = _ => names[0],
        };
        var folder = new Option<string>("--out", "-o") { Description = "The folder to write to. [default: this one]", HelpName = "DIR" };
        var list = new Option<bool>("--list") { Description = "Say what each example shows, and write nothing." };

        var command = new Command("init", "Write an example with its data, ready to run. It never overwrites a file.") { name };
        command.With([folder, list]).SetAction(parsed =>
        {
            if (parsed.GetValue(list))
            {
                List();
                return;
            }

            var typed = parsed.GetRequiredValue(name);
            var example = Example.Find(typed) ?? throw CommandException.BadInput(
                $"There is no example '{typed}'.{Suggestion.For(typed, names)} The examples are: {string.Join(", ", names)}.");
            Write(example, parsed.GetValue(folder) ?? "");
        });
        return command;
    }

    private static void List()
    {
        var table = new TextTable("Example", "Command", "What it shows");
        foreach (var example in Example.All)
        {
            table.Add(example.Name, example.Command, example.About);
        }

        table.Print();
    }

    private static void Write(Example example, string folder)
    {
        var written = example.WriteTo(folder);
        foreach (var path in written)
        {
            Output.Line($"Wrote {path}");
        }

        var spec = SafeText.Argument(Path.Combine(folder, example.Spec));
        Output.Line($"{(written.Count == 0 ? "The example is already there. " : "")}Next: sweep {example.Command} {spec}");
    }
}
