using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>Cuts a step into fragments, without changing any digit.</summary>
/// <remarks>
/// The groups of a model and the stages of an integrator repeat a few shapes, however the model was written. Long sums divide a step
/// into levels. Within a level, each connected component of operations is a cluster, which usually belongs to one group. A cluster
/// whose shape is common becomes one formula. The others are cut into small trees, which have few shapes in any model.
/// </remarks>
internal sealed class Fragmenter
{
    /// <summary>A larger cluster would have more values at once than there are registers.</summary>
    private const int MostInCluster = 32;

    /// <summary>An epilogue is compiled once for each sum of a set, and must find registers beside all their totals.</summary>
    private const int MostInEpilogue = 16;

    /// <summary>A shape that is rarer than this does not repay compiling it.</summary>
    private const int LeastRepeats = 4;

    /// <summary>Larger trees would store less, but have many more shapes.</summary>
    private const int MostInTree = 5;

    private readonly Func<Node, bool> isUniform;
    private readonly Func<Node, bool> isCall;
    private readonly List<SumFragment> sums;

    // The operations that are in no sum.
    private readonly List<Node> nodes;

    // These are by a node's id. Formulas have even levels, and sums and operations that stand alone have odd ones.
    private readonly int[] uses;
    private readonly int[] levels;

    private Fragmenter(IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform, Func<Node, bool> isCall)
    {
        this.isUniform = isUniform;
        this.isCall = isCall;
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
    /// <param name="isCall">Whether a node that is computed is a <see cref="CallFragment"/>.</param>
    public static List<Fragment> Cut(
        IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform, Func<Node, bool> isCall) =>
        new Fragmenter(roots, isComputed, isUniform, isCall).Cut();

    // A logarithm needs all the registers, and a library call loses them.
    private bool StandsAlone(Node node) => isCall(node) || node.Operation == Operation.Log || node.Operation!.Value.IsLibraryCall();

    private static int OddAbove(int level) => (level + 1) | 1;

    private static int EvenFrom(int level) => (level + 1) & ~1;

    private List<Fragment> Cut()
    {
        FindLevels();
        SinkToReaders();
        var fragments = new List<Fragment>();
        var byShape = new Dictionary<string, List<FormulaFragment>>();
        foreach (var cluster in Clusters())
        {
            if (isCall(cluster[0]))
            {
                fragments.Add(CallFragment.Of(cluster.Single()));
                continue;
            }

            if (cluster.Count > MostInCluster)
            {
                fragments.AddRange(Trees(cluster));
                continue;
            }

            var formula = FormulaOf(cluster);
            byShape.TryAdd(formula.Shape, []);
            byShape[formula.Shape].Add(formula);
        }

        var plainSums = sums.ToDictionary(sum => sum.Total);
        foreach (var alike in byShape.Values)
        {
            fragments.AddRange(alike.Count >= LeastRepeats
                ? alike.Select(formula => WithItsSum(formula, plainSums))
                : alike.SelectMany(formula => Trees(formula.Operations)));
        }

        fragments.AddRange(plainSums.Values);
        fragments.Sort((a, b) => Compare(a.Results[0], b.Results[0]));
        return fragments;
    }

    /// <summary>Makes a small formula the epilogue of a sum that nothing else reads. Its stores then overlap the next sum.</summary>
    private Fragment WithItsSum(FormulaFragment formula, Dictionary<Node, SumFragment> plainSums)
    {
        bool IsOwnSum(Node input) => plainSums.ContainsKey(input) && uses[input.Id] == Reads(formula.Operations, input);
        if (formula.Operations.Length > MostInEpilogue || Array.FindLast(formula.Inputs, IsOwnSum) is not { } total)
        {
            return formula;
        }

        plainSums.Remove(total, out var sum);
        return sum!.WithEpilogue(new(formula, total, isUniform));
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
                levels[sums[nextSum].Total.Id] = OddAbove(HighestLevel(sums[nextSum].Inputs));
            }
        }

        foreach (var node in nodes)
        {
            PlaceSumsBefore(node.Id);
            var highest = HighestLevel(node.Arguments);
            levels[node.Id] = StandsAlone(node) ? OddAbove(highest) : EvenFrom(highest);
        }

        PlaceSumsBefore(int.MaxValue);
    }

    // An operation that has one reader moves to that reader's level, which saves storing it.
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

    private int HighestLevel(Node[] values)
    {
        var highest = 0;
        foreach (var value in values)
        {
            highest = Math.Max(highest, levels[value.Id]);
        }

        return highest;
    }

    /// <summary>The connected components of operations within a level, each in order of evaluation.</summary>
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

        return joined.Partition(nodes);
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
