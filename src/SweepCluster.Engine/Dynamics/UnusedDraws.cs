using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// Gives a draw harmless arguments in the lanes that do not use it, as under the untaken branch of an <c>if</c> or in an event that is
/// not due. Every lane draws at every place, so its own arguments might be out of range there.
/// </summary>
internal sealed class UnusedDraws
{
    private readonly Graph graph;

    // These hold only nodes that depend on a draw: the id of the last such draw, and the condition under which the node is used.
    private readonly Dictionary<Node, int> lastDraws = [];
    private readonly Dictionary<Node, Node> uses = [];
    private readonly Dictionary<Node, Node> guarded = [];

    private UnusedDraws(Graph graph) => this.graph = graph;

    /// <summary>The same values, with their draws guarded.</summary>
    public static Node[] Guard(Graph graph, IReadOnlyList<Node> roots)
    {
        var pass = new UnusedDraws(graph);
        var nodes = Node.Reach(roots).Where(pass.NoteLastDraw).ToList();
        foreach (var root in roots)
        {
            pass.uses[root] = graph.One;
        }

        foreach (var node in Enumerable.Reverse(nodes))
        {
            pass.PassOnUse(node);
        }

        var draws = nodes.FindAll(node => node.Draw is not null);
        if (draws.TrueForAll(draw => pass.uses[draw] == graph.One))
        {
            return [.. roots];
        }

        draws.ForEach(pass.GuardDraw);
        return pass.Guarded(roots);
    }

    private static double Harmless(Argument argument) => argument.Allows(0) ? 0 : 1;

    private bool NoteLastDraw(Node node)
    {
        var last = node.Draw is null ? node.Arguments.Select(LastDraw).Append(-1).Max() : node.Id;
        if (last >= 0)
        {
            lastDraws[node] = last;
        }

        return last >= 0;
    }

    private int LastDraw(Node node) => lastDraws.GetValueOrDefault(node, -1);

    private void PassOnUse(Node node)
    {
        // A condition that needs this draw, or a later one, cannot be known in time.
        if (node.Draw is not null && LastDraw(uses[node]) >= node.Id)
        {
            uses[node] = graph.One;
        }

        var use = uses[node];
        foreach (var (place, argument) in node.Arguments.Index().Where(argument => lastDraws.ContainsKey(argument.Item)))
        {
            var here = (node.Operation, place) switch
            {
                (Operation.If, 1) => If(node.Arguments[0], use, graph.Zero),
                (Operation.If, 2) => If(node.Arguments[0], graph.Zero, use),
                _ => use,
            };
            var elsewhere = uses.GetValueOrDefault(argument, here);
            uses[argument] = here == elsewhere ? here : If(here, graph.One, elsewhere);
        }
    }

    private Node If(Node condition, Node then, Node otherwise)
    {
        var node = graph.If(condition, then, otherwise);
        NoteLastDraw(node);
        return node;
    }

    private void GuardDraw(Node node)
    {
        var parts = Guarded([.. node.Arguments, uses[node]]);
        var sampled = node.Draw!.Distribution.Arguments;
        Node Argument(Node argument, int place) =>
            place < sampled.Count ? graph.If(parts[^1], argument, graph.Constant(Harmless(sampled[place]))) : argument;

        guarded[node] = graph.Draw(node.Draw, [.. parts[..^1].Select(Argument)]);
    }

    /// <param name="roots">The draws that they depend on have been guarded.</param>
    private Node[] Guarded(IReadOnlyList<Node> roots)
    {
        bool IsOpen(Node node) => lastDraws.ContainsKey(node) && !guarded.ContainsKey(node);
        foreach (var node in Node.Reach(roots.Where(IsOpen), IsOpen, IsOpen))
        {
            guarded[node] = graph.Apply(node.Operation!.Value, [.. node.Arguments.Select(one => guarded.GetValueOrDefault(one, one))]);
        }

        return [.. roots.Select(root => guarded.GetValueOrDefault(root, root))];
    }
}
