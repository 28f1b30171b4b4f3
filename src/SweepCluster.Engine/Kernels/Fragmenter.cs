using System.Text;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>Cuts a step into fragments, which give the very digits of its operations.</summary>
/// <remarks>The groups of a model and the stages of an integrator repeat a few shapes, however the model was written.</remarks>
internal sealed class Fragmenter
{
    /// <summary>Larger formulas would store less, but have more shapes to compile and more inputs than there are registers.</summary>
    private const int MostOperations = 5;

    /// <summary>A shorter sum is no quicker as a loop. An integrator's sums of slopes are all shorter.</summary>
    private const int LeastTerms = 8;

    private readonly Func<Node, bool> isComputed;
    private readonly Func<Node, bool> isUniform;
    private readonly List<Node> nodes;

    // These are by a node's id. A node's size counts the operations of its formula so far, and is 0 for a value in memory.
    private readonly int[] uses;
    private readonly byte[] sizes;
    private readonly bool[] isInSum;
    private readonly bool[] isInner;
    private readonly SumFragment?[] sums;

    private Fragmenter(IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform)
    {
        this.isComputed = isComputed;
        this.isUniform = isUniform;
        nodes = Node.Reach(roots, isComputed);
        var ids = nodes.Count == 0 ? 0 : nodes[^1].Id + 1;
        nodes.RemoveAll(node => !isComputed(node));
        uses = new int[ids];
        sizes = new byte[ids];
        isInSum = new bool[ids];
        isInner = new bool[ids];
        sums = new SumFragment?[ids];
        CountUses(roots);
    }

    /// <summary>The fragments, in the order of their results' ids.</summary>
    /// <param name="isComputed">Whether a node is an operation of the step, and not a value that it is given.</param>
    /// <param name="isUniform">Whether a node that is given has one value for all lanes.</param>
    public static List<Fragment> Cut(IReadOnlyList<Node> roots, Func<Node, bool> isComputed, Func<Node, bool> isUniform)
    {
        var fragmenter = new Fragmenter(roots, isComputed, isUniform);
        fragmenter.FindSums();
        fragmenter.FindFormulas();
        return fragmenter.Fragments();
    }

    // These need all the registers, or call out.
    private static bool StandsAlone(Node node) => node.Operation == Operation.Log || node.Operation!.Value.IsLibraryCall();

    private void CountUses(IReadOnlyList<Node> roots)
    {
        foreach (var node in nodes)
        {
            var arguments = node.Arguments;
            var distinct = arguments.Length == 2 && arguments[0] == arguments[1] ? 1 : arguments.Length;
            for (var i = 0; i < distinct; i++)
            {
                uses[arguments[i].Id]++;
            }
        }

        // A root counts twice, so that it is never part of another's fragment.
        foreach (var root in roots)
        {
            uses[root.Id] += 2;
        }
    }

    private bool IsWeighted(Node node) => isUniform(node.Arguments[0]) && !isUniform(node.Arguments[1]);

    private bool IsProduct(Node node) => node.Operation == Operation.Multiply && isComputed(node) && IsWeighted(node);

    // A link adds one term to the sum so far.
    private bool IsLink(Node node) => node.Operation switch
    {
        Operation.MultiplyAdd => isComputed(node) && IsWeighted(node),
        Operation.Add or Operation.Subtract => isComputed(node) && !isUniform(node.Arguments[1]),
        _ => false,
    };

    private static Node SumBefore(Node link) => link.Arguments[link.Operation == Operation.MultiplyAdd ? 2 : 0];

    private void FindSums()
    {
        var links = new List<Node>();
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            var end = nodes[i];
            if (isInSum[end.Id] || !IsLink(end))
            {
                continue;
            }

            links.Clear();
            links.Add(end);
            for (var link = SumBefore(end); uses[link.Id] == 1 && IsLink(link); link = SumBefore(link))
            {
                links.Add(link);
            }

            if (links.Count + 1 >= LeastTerms)
            {
                links.Reverse();
                sums[end.Id] = SumOf(links);
            }
        }
    }

    // Rows of a matrix that have an element in common share its product. To multiply again is quicker than to store it.
    private SumFragment SumOf(List<Node> links)
    {
        var weights = new List<Node>(links.Count + 1);
        var inputs = new List<Node>(links.Count + 1);
        void AddTerm(Node weight, Node value)
        {
            weights.Add(weight);
            inputs.Add(value);
        }

        void AddProduct(Node product)
        {
            AddTerm(product.Arguments[0], product.Arguments[1]);
            uses[product.Arguments[1].Id]++;
            uses[product.Id]--;
            isInSum[product.Id] = uses[product.Id] == 0;
        }

        var start = SumBefore(links[0]);
        var startsWithProduct = IsProduct(start);
        if (startsWithProduct)
        {
            AddProduct(start);
        }

        // To fuse a product onto -0, or one whose weight is 1 or -1, gives what rounding it first would.
        var rounded = 0;
        var hasFused = false;
        foreach (var link in links)
        {
            isInSum[link.Id] = true;
            var term = link.Arguments[1];
            if (link.Operation == Operation.MultiplyAdd)
            {
                AddTerm(link.Arguments[0], term);
                hasFused = true;
            }
            else if (!hasFused && link.Operation == Operation.Add && IsProduct(term))
            {
                AddProduct(term);
                rounded = weights.Count;
            }
            else
            {
                AddTerm(link.Operation == Operation.Add ? SumFragment.Plus : SumFragment.Minus, term);
            }
        }

        if (!startsWithProduct)
        {
            inputs.Add(start);
        }

        return new() { Result = links[^1], Inputs = [.. inputs], Weights = [.. weights], Rounded = rounded };
    }

    // An operation takes in the arguments that nothing else uses, for as long as they fit. What none takes in ends a formula.
    private void FindFormulas()
    {
        foreach (var node in nodes)
        {
            if (isInSum[node.Id] || StandsAlone(node))
            {
                continue;
            }

            var size = 1;
            foreach (var argument in node.Arguments)
            {
                var added = sizes[argument.Id];
                if (uses[argument.Id] == 1 && !isInner[argument.Id] && added > 0 && size + added <= MostOperations)
                {
                    isInner[argument.Id] = true;
                    size += added;
                }
            }

            sizes[node.Id] = (byte)size;
        }
    }

    private List<Fragment> Fragments()
    {
        var fragments = new List<Fragment>();
        foreach (var node in nodes)
        {
            if (sums[node.Id] is { } sum)
            {
                fragments.Add(sum);
            }
            else if (!isInSum[node.Id] && !isInner[node.Id])
            {
                fragments.Add(FormulaOf(node));
            }
        }

        return fragments;
    }

    private FormulaFragment FormulaOf(Node result)
    {
        var operations = new List<Node>();
        var inputs = new List<Node>();
        var text = new StringBuilder();
        void Visit(Node node)
        {
            if (operations.IndexOf(node) is >= 0 and var known)
            {
                text.Append('=').Append(known);
            }
            else if (node == result || isInner[node.Id])
            {
                text.Append('(').Append((int)node.Operation!.Value);
                Array.ForEach(node.Arguments, Visit);
                text.Append(')');
                operations.Add(node);
            }
            else
            {
                if (!inputs.Contains(node))
                {
                    inputs.Add(node);
                }

                text.Append(isUniform(node) ? 'u' : 'v').Append(inputs.IndexOf(node));
            }
        }

        Visit(result);
        return new(text.ToString()) { Result = result, Inputs = [.. inputs], Operations = [.. operations] };
    }
}
