namespace SweepCluster.Reports.Charts;

/// <summary>A compartment, with the names of the flows that reach it from outside and that leave it for good.</summary>
internal sealed record FlowBox(string Name, IReadOnlyList<string> Arrivals, IReadOnlyList<string> Departures);

/// <summary>All the flows from one box to another, or back to the same. Boxes are given by their places.</summary>
internal sealed record FlowArrow(int From, int To, IReadOnlyList<string> Names);

internal sealed record FlowGraph(IReadOnlyList<FlowBox> Boxes, IReadOnlyList<FlowArrow> Arrows)
{
    /// <summary>A rank for each box, which rises along every arrow but those that close a cycle.</summary>
    /// <remarks>States are usually listed in the order of passage, so a cycle is cut at an arrow against that order.</remarks>
    public int[] Ranks()
    {
        var next = Boxes.Select(_ => new List<int>()).ToArray();
        bool Leads(int from, int to, HashSet<int> seen) => from == to || (seen.Add(from) && next[from].Exists(one => Leads(one, to, seen)));
        foreach (var (from, to, _) in Arrows.Where(arrow => arrow.From != arrow.To).OrderBy(arrow => arrow.From > arrow.To))
        {
            var (before, after) = Leads(to, from, []) ? (to, from) : (from, to);
            next[before].Add(after);
        }

        var ranks = new int[Boxes.Count];
        var links = next.SelectMany((all, box) => all.Select(after => (Before: box, After: after))).ToList();
        foreach (var (before, after) in Boxes.SelectMany(_ => links))
        {
            ranks[after] = Math.Max(ranks[after], ranks[before] + 1);
        }

        // A box that nothing leads to stands just before the first that it leads to.
        foreach (var source in links.Select(link => link.Before).Except(links.Select(link => link.After)))
        {
            ranks[source] = next[source].Min(after => ranks[after]) - 1;
        }

        return ranks;
    }
}
