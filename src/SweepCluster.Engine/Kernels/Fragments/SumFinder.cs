using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>Finds the long sums of a step, such as the rows of a contact matrix.</summary>
/// <param name="uses">By id, how many operations read a node. It is updated as sums absorb products.</param>
internal sealed class SumFinder(Func<Node, bool> isComputed, Func<Node, bool> isUniform, int[] uses)
{
    /// <summary>A shorter sum is no quicker as a loop. An integrator's sums of slopes are all shorter.</summary>
    private const int LeastTerms = 8;

    private readonly bool[] isInSum = new bool[uses.Length];

    /// <summary>Takes the operations of each sum out of the nodes, and returns the sums from the last to the first.</summary>
    /// <param name="nodes">The step's operations, in order of evaluation.</param>
    public List<SumFragment> TakeFrom(List<Node> nodes)
    {
        var sums = new List<SumFragment>();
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
                sums.Add(SumOf(links));
            }
        }

        nodes.RemoveAll(node => isInSum[node.Id]);
        return sums;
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

    // Rows of a matrix that have an element in common share its product. Multiplying again is quicker than storing it.
    private SumFragment SumOf(List<Node> links)
    {
        var weights = new List<Node>(links.Count + 1);
        var values = new List<Node>(links.Count + 1);
        void AddTerm(Node weight, Node value)
        {
            weights.Add(weight);
            values.Add(value);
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

        // Fusing changes no digit where a product is added to -0, or its weight is 1 or -1. Other unfused products must be rounded.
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

        return new()
        {
            Shape = "sum",
            Inputs = startsWithProduct ? [.. values] : [.. values, start],
            Results = [links[^1]],
            Total = links[^1],
            Start = startsWithProduct ? null : start,
            Values = [.. values],
            Weights = [.. weights],
            Rounded = rounded,
        };
    }
}
