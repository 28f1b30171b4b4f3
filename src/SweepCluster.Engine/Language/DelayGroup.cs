namespace SweepCluster.Engine.Language;

/// <summary>How the flows of some delays depend on the same delays, with no state in between.</summary>
internal enum Feedback
{
    None,

    /// <summary>As in a renewal equation. In discrete time, the part with a delay of 0 steps makes that an equation to solve.</summary>
    Direct,

    /// <summary>A draw cannot be its own cause, so in discrete time the part with a delay of 0 steps waits for the next.</summary>
    ThroughDraw,
}

/// <summary>One delay, or several that all feed each other.</summary>
/// <param name="Members">By their places among the model's delays.</param>
internal sealed record DelayGroup(int[] Members, Feedback Feedback)
{
    /// <summary>Each group comes after those that its flows name.</summary>
    public static DelayGroup[] InOrder(Model model)
    {
        Formula[] PartsOf(Formula formula) => [formula, .. model.LetsOf([formula]).Select(let => model.Lets[let])];
        HashSet<int> NamedIn(Formula[] parts) =>
        [
            .. parts.SelectMany(part => part.Names).Select(name => model.Symbols[name.Text])
                .Where(symbol => symbol.Kind == SymbolKind.Delayed).Select(symbol => symbol.Index),
        ];

        Formula[][] flows = [.. model.Delays.Select(delay => PartsOf(delay.Flow))];
        var named = Array.ConvertAll(flows, NamedIn);
        HashSet<int>[] reached = [.. Enumerable.Range(0, flows.Length).Select(delay => Reach(delay, named))];
        DelayGroup GroupOf(int[] members)
        {
            if (!named[members[0]].Overlaps(members))
            {
                return new(members, Feedback.None);
            }

            var withDraws = members.SelectMany(delay => flows[delay]).Distinct().Where(part => part.Draws.Any());
            return new(members, withDraws.Any(part => NamedIn(PartsOf(part)).Overlaps(members)) ? Feedback.ThroughDraw : Feedback.Direct);
        }

        // A delay reaches more than any that it depends on, unless they feed each other. A group is known by its first member.
        return
        [
            .. Enumerable.Range(0, flows.Length)
                .OrderBy(delay => reached[delay].Count)
                .GroupBy(delay => reached[delay].Where(other => reached[other].Contains(delay)).Min())
                .Select(members => GroupOf([.. members])),
        ];
    }

    /// <summary>A delay, and all that it depends on.</summary>
    private static HashSet<int> Reach(int delay, HashSet<int>[] named)
    {
        HashSet<int> found = [delay];
        var open = new Stack<int>(found);
        while (open.TryPop(out var next))
        {
            foreach (var other in named[next].Where(found.Add))
            {
                open.Push(other);
            }
        }

        return found;
    }
}
