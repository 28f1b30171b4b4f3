using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Cluster.Operating;

/// <summary>Serves <see cref="OperatorCommands"/> as words in and text out, which is all that the pbm palette needs.</summary>
public sealed class TextInterface(SweepNode node)
{
    internal const string WorkerOnly = "This node is only a worker. Ask a node with the coordinator role.";

    /// <summary>A refusal is an answer like any other, never an exception.</summary>
    /// <param name="ids">Every id that was given, so that one too many is refused here.</param>
    public Task<TextAnswer> RunAsync(string name, IReadOnlyList<string> ids, CancellationToken cancellation = default) =>
        RunSwitchesAsync(name, [.. ids.Select(id => ("--id", id))], cancellation);

    /// <summary>The same, for a command line that has been split into switches and their values.</summary>
    /// <param name="arguments">A switch is <c>-i</c> or <c>--id</c>, or an option's name, with or without its dashes.</param>
    public async Task<TextAnswer> RunSwitchesAsync(
        string name, IReadOnlyList<(string Switch, string Value)> arguments, CancellationToken cancellation = default)
    {
        var given = arguments.ToLookup(each => each.Switch.TrimStart('-') is var word and not "i" ? word : "id", each => each.Value);
        List<string> ids = [.. given["id"]];
        if (OperatorCommands.All.FirstOrDefault(known => known.Name == name) is not { } command)
        {
            return Refusal($"There is no command '{name}'.{Suggestion.For(name, OperatorCommands.All.Select(known => known.Name))}");
        }

        if (ids.Count > 1 && command.IdUse != IdUse.None)
        {
            return Refusal($"{name} takes one id at a time.");
        }

        if (given.FirstOrDefault(values => values.Key != "id" && values.Count() > 1) is { } repeated)
        {
            return Refusal($"--{repeated.Key} is given more than once.");
        }

        if (!node.Options.Roles.HasFlag(NodeRoles.Coordinator))
        {
            return Refusal(WorkerOnly);
        }

        try
        {
            var options = given.Where(values => values.Key != "id").ToDictionary(values => values.Key, values => values.First());
            var reply = await command.RunAsync(node.Service, ids.FirstOrDefault(), options, cancellation);
            return new(reply.Text, IsError: false);
        }
        catch (SweepServiceException refused)
        {
            return Refusal(refused.Message);
        }
    }

    private static TextAnswer Refusal(string message) => new(PlainText.Line(message), IsError: true);
}

public sealed record TextAnswer(string Text, bool IsError);
