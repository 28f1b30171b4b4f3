using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>How a loop's nodes use each other, which decides how far <see cref="Regrouper"/> may flatten sums and products.</summary>
internal sealed class LoopUses
{
    /// <summary>
    /// A sum's partial sums are rewritten too, though only the whole is used, because that settles the ids of the new nodes and with
    /// them the last digits. Those of more terms than this are skipped, or a sum would cost the square of its length.
    /// </summary>
    private const int MostTermsInShortSum = 8;

    private readonly Dependence lanes;
    private readonly bool fusesLongSums;

    // These are by a node's id.
    private readonly int[] uses;
    private readonly int[] termCounts;
    private readonly bool[] isSkipped;

    /// <param name="nodes">Those of the loop that the roots reach, in order of evaluation.</param>
    /// <param name="fusesLongSums">See <see cref="Recurrence.FusesLongSums"/>.</param>
    public LoopUses(List<Node> nodes, Node[] roots, Dependence lanes, bool fusesLongSums)
    {
        this.lanes = lanes;
        this.fusesLongSums = fusesLongSums;
        uses = new int[roots.Max(root => root.Id) + 1];
        termCounts = new int[uses.Length];
        isSkipped = new bool[uses.Length];
        CountUses(roots);
        foreach (var node in nodes.Where(node => node.Operation != Operation.Negate))
        {
            CountUses(node.Arguments);
        }

        CountTerms(nodes);
        if (fusesLongSums)
        {
            SkipProductsOfLongSums(nodes);
        }
    }

    /// <summary>How many terms a sum has once it is flattened.</summary>
    public int TermsOf(Node sum) => termCounts[sum.Id];

    public bool IsLongSum(Node node) => TermsOf(node) > MostTermsInShortSum;

    /// <summary>Whether a node is rewritten only as a part of a long sum.</summary>
    public bool IsSkipped(Node node) => isSkipped[node.Id];

    /// <summary>Whether a node may be flattened into a root. A value that is used twice may not, so that it is computed once.</summary>
    public bool MayFlatten(Node node, Node root) =>
        node.IsInLoop(lanes) && (node == root || node.Operation == Operation.Negate || uses[node.Id] < 2);

    /// <summary>The same for a product, which a long sum may flatten even if it is shared.</summary>
    public bool MayFlattenProduct(Node product, Node root) =>
        MayFlatten(product, root) || (fusesLongSums && IsLongSum(root) && IsScaledValue(product));

    private static bool Adds(Node node) => node.Operation is Operation.Add or Operation.Subtract;

    private static bool Multiplies(Node node) => node.Operation is Operation.Multiply or Operation.Divide;

    // A change of sign is free, so a use of -x counts as a use of x.
    private void CountUses(Node[] used)
    {
        foreach (var node in used)
        {
            uses[(node.Operation == Operation.Negate ? node.Arguments[0] : node).Id]++;
        }
    }

    private void CountTerms(List<Node> nodes)
    {
        foreach (var sum in nodes.Where(Adds))
        {
            foreach (var part in sum.Arguments)
            {
                var terms = Adds(part) && MayFlatten(part, sum) ? termCounts[part.Id] : 1;
                isSkipped[part.Id] = terms > MostTermsInShortSum;
                termCounts[sum.Id] += terms;
            }
        }
    }

    // A sum flattens each product that nothing else uses. Rewriting those on their own too would double the nodes of a matrix.
    private void SkipProductsOfLongSums(List<Node> nodes)
    {
        foreach (var user in Enumerable.Reverse(nodes).Where(node => IsLongSum(node) || IsSkipped(node)))
        {
            foreach (var argument in user.Arguments)
            {
                isSkipped[argument.Id] |= Multiplies(argument) && MayFlatten(argument, user);
            }
        }
    }

    // Whether a node is one value times numbers that are the same in every lane and at every step.
    private bool IsScaledValue(Node node)
    {
        bool IsScalar(Node factor) => !factor.DependsOn(lanes | Dependence.Time | Dependence.State);

        var value = node;
        while (Multiplies(value) && value.IsInLoop(lanes))
        {
            var (left, right) = (value.Arguments[0], value.Arguments[1]);
            if (!IsScalar(right) && !(value.Operation == Operation.Multiply && IsScalar(left)))
            {
                // A product of two values is one value only if it is shared, and so stays whole.
                return value != node && uses[value.Id] >= 2;
            }

            value = IsScalar(right) ? left : right;
        }

        return value != node;
    }
}
