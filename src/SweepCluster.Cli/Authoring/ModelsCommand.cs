using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;

namespace SweepCluster.Cli.Authoring;

internal static class ModelsCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("MODEL")
        {
            Description = "The model to print, as in: sweep models seir > mine.toml",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("models", "List the built-in models, or print one's file to start your own from.") { name };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } typed)
            {
                Print(typed);
            }
            else
            {
                List();
            }
        });
        return command;
    }

    private static void List()
    {
        var table = new TextTable("Model", "Time", "What it is");
        foreach (var model in BuiltInModels.Names.Select(BuiltInModels.Definition))
        {
            table.Add(model.Name, model.Time.ToString().ToLowerInvariant(), model.About);
        }

        table.Print();
        Output.Note("To start your own from one: sweep models NAME > mine.toml");
    }

    private static void Print(string typed)
    {
        var names = BuiltInModels.Names;
        var name = BuiltInModels.Find(typed) ?? throw CommandException.BadInput(
            $"There is no built-in model '{typed}'.{Suggestion.For(typed, names)} The models are: {string.Join(", ", names)}.");
        Console.Out.Write(BuiltInModels.Text(name));
    }
}
