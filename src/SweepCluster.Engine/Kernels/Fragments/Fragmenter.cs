using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>Cuts a step into fragments, which give the very digits of its operations.</summary>
/// <remarks>
/// The groups of a model and the stages of an integrator repeat a few shapes, however the model was written. Long sums divide a step
/// into levels, and within a level the operations of one group usually hang together and touch no other group's. Such a cluster is one
/// formula if its shape is common. All others are cut into small trees, which have few shapes in any model.
/// </remarks>
internal sealed class Fragmenter
{
    /// <summary>A larger cluster would have more values at once than there are registers.</summary>
    private const int MostInCluster = 32;

    /// <summary>A sum's finish is compiled once for each sum that goes abreast, and must find registers beside all their totals.</summary>
    private const int MostInFinish = 16;

    /// <summary>A shape that is rarer than this does not repay compiling it.</summary>
    private const int LeastRepeats = 4;

    /// <summary>Larger trees would store less, but have many more shapes.</summary>
    private const int MostInTree = 5;

    private readonly Func<Node, bool> isUniform;
    private readonly List<SumFragment> sums;

    // The operations that are in no sum.
    private readonly List<Node> nodes;

    // These are by a node's id. Formulas have even levels, and sums and operations that stand alone have odd ones.
    private readonly int[] uses;
    private readonly int[] levels;

    private Fragmenter(IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform)
    {
        this.isUniform = isUniform;
        nodes = Node.Reach(roots, isComputed);
        uses = new int[nodes.Count == 0 ? 0 : nodes[^1].Id + 1];
        levels = new int[uses.Length];
        nodes.RemoveAll(node => !isComputed(node));
        CountUses(roots);
        sums = new SumFinder(isComputed, isUniform, uses).TakeFrom(nodes);
    }

    /// <summary>The fragments, in an order of evaluation.</summary>
    /// <param name="isComputed">Whether a node is an operation of the step, and not a value that it is given.</param>
    /// <param name="isUniform">Whether a node that is given has one value for all lanes.</param>
    public static List<Fragment> Cut(IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform) =>
        new Fragmenter(roots, isComputed, isUniform).Cut();

    // These need all the registers, or call out.
    private static bool StandsAlone(Node node) => node.Operation == Operation.Log || node.Operation!.Value.IsLibraryCall();

    private List<Fragment> Cut()
    {
        FindLevels();
        SinkToReaders();
        var fragments = new List<Fragment>();
        var byShape = new Dictionary<string, List<FormulaFragment>>();
        foreach (var cluster in Clusters())
        {
            if (cluster.Count > MostInCluster)
            {
                fragments.AddRange(Trees(cluster));
                continue;
            }

            var formula = FormulaOf(cluster);
            byShape.TryAdd(formula.Shape, []);
            byShape[formula.Shape].Add(formula);
        }

        var unfinished = sums.ToDictionary(sum => sum.Total);
        foreach (var alike in byShape.Values)
        {
            fragments.AddRange(alike.Count >= LeastRepeats
                ? alike.Select(formula => WithItsSum(formula, unfinished))
                : alike.SelectMany(formula => Trees(formula.Operations)));
        }

        fragments.AddRange(unfinished.Values);
        fragments.Sort((a, b) => Compare(a.Results[0], b.Results[0]));
        return fragments;
    }

    /// <summary>A formula that goes with its sum takes the total from a register, and its stores overlap the next sum.</summary>
    private Fragment WithItsSum(FormulaFragment formula, Dictionary<Node, SumFragment> unfinished)
    {
        bool IsOwnSum(Node input) => unfinished.ContainsKey(input) && uses[input.Id] == Reads(formula.Operations, input);
        return formula.Operations.Length <= MostInFinish
            && Array.FindLast(formula.Inputs, IsOwnSum) is { } total
            && unfinished.Remove(total, out var sum)
            ? sum.FinishedBy(new(formula, total, isUniform))
            : formula;
    }

    private int Compare(Node a, Node b) => levels[a.Id] == levels[b.Id] ? a.Id - b.Id : levels[a.Id] - levels[b.Id];

    private void CountUses(IReadOnlyList<Node> roots)
    {
        foreach (var node in nodes)
        {
            foreach (var argument in node.Arguments)
            {
                uses[argument.Id]++;
            }
        }

        // A root has a reader outside the step.
        foreach (var root in roots)
        {
            uses[root.Id]++;
        }
    }

    private void FindLevels()
    {
        var nextSum = sums.Count - 1;
        void PlaceSumsBefore(int id)
        {
            for (; nextSum >= 0 && sums[nextSum].Total.Id < id; nextSum--)
            {
                levels[sums[nextSum].Total.Id] = (Highest(sums[nextSum].Inputs) + 1) | 1;
            }
        }

        foreach (var node in nodes)
        {
            PlaceSumsBefore(node.Id);
            var after = Highest(node.Arguments) + 1;
            levels[node.Id] = StandsAlone(node) ? after | 1 : after & ~1;
        }

        PlaceSumsBefore(int.MaxValue);
    }

    // An operation that has one reader waits for it, which saves storing it.
    private void SinkToReaders()
    {
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            foreach (var argument in nodes[i].Arguments)
            {
                if (uses[argument.Id] == 1 && int.IsEvenInteger(levels[argument.Id]) && !StandsAlone(nodes[i]))
                {
                    levels[argument.Id] = levels[nodes[i].Id];
                }
            }
        }
    }

    private int Highest(Node[] values)
    {
        var highest = 0;
        foreach (var value in values)
        {
            highest = Math.Max(highest, levels[value.Id]);
        }

        return highest;
    }

    /// <summary>The sets of operations that hang together within a level, each in order of evaluation.</summary>
    private List<List<Node>> Clusters()
    {
        var joined = new DisjointSets(nodes.Count);
        var places = new Dictionary<Node, int>(nodes.Count);
        foreach (var node in nodes)
        {
            var place = places[node] = places.Count;
            foreach (var argument in node.Arguments)
            {
                if (levels[argument.Id] == levels[node.Id] && places.TryGetValue(argument, out var other))
                {
                    joined.Join(place, other);
                }
            }
        }

        return joined.Sort(nodes);
    }

    // An operation takes in the trees of the arguments that nothing else uses, for as long as they fit.
    private IEnumerable<FormulaFragment> Trees(IEnumerable<Node> cluster)
    {
        var trees = new Dictionary<Node, List<Node>>();
        foreach (var node in cluster)
        {
            List<Node> tree = [node];
            foreach (var argument in node.Arguments)
            {
                if (trees.TryGetValue(argument, out var branch) && uses[argument.Id] == Reads([node], argument)
                    && tree.Count + branch.Count <= MostInTree)
                {
                    tree.AddRange(branch);
                    trees.Remove(argument);
                }
            }

            trees[node] = tree;
        }

        return trees.Values.Select(FormulaOf);
    }

    private static int Reads(IEnumerable<Node> users, Node value)
    {
        var reads = 0;
        foreach (var user in users)
        {
            foreach (var argument in user.Arguments)
            {
                reads += argument == value ? 1 : 0;
            }
        }

        return reads;
    }

    private FormulaFragment FormulaOf(List<Node> operations)
    {
        bool IsReadElsewhere(Node node) => uses[node.Id] > Reads(operations, node);
        return FormulaFragment.Of(operations, operations.FindAll(IsReadElsewhere), isUniform);
    }
}
