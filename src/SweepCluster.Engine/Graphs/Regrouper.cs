using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Rewrites the sums and products inside a loop so that all that can be hoisted is: <c>beta * I * S / N</c> becomes
/// <c>(beta / N) * S * I</c>, and <c>I + n - gamma * I</c> one fused <c>(1 - gamma) * I + n</c>.
/// </summary>
/// <remarks>
/// This changes last digits, by a rule that sees the lane axes and never the SIMD width. Factors are multiplied in the order of their
/// ids, so the graph must be a fork that nothing else adds to.
/// </remarks>
internal sealed class Regrouper
{
    private readonly Graph graph;
    private readonly Dependence lanes;
    private readonly Dictionary<Node, Node> rewritten = [];
    private readonly HashSet<Node> shared = [];

    private Regrouper(Graph graph, Dependence lanes)
    {
        this.graph = graph;
        this.lanes = lanes;
    }

    public static Loop Rewrite(Graph graph, Loop loop, Dependence lanes) => loop with
    {
        Step = new Regrouper(graph, lanes).Rewrite(loop.Step),
        RowEnd = new Regrouper(graph, lanes).Rewrite(loop.RowEnd),
    };

    private Node[] Rewrite(IReadOnlyList<Node> roots)
    {
        var nodes = Node.Reach(roots, node => node.IsInLoop(lanes)).FindAll(node => node.IsInLoop(lanes));

        // A value that is used twice is computed once, so nothing regroups across it. A change of sign is free and does not count.
        var used = new HashSet<Node>();
        var uses = nodes.Where(node => node.Operation != Operation.Negate).SelectMany(node => node.Arguments).Concat(roots);
        shared.UnionWith(uses.Select(node => node.Operation == Operation.Negate ? node.Arguments[0] : node).Where(node => !used.Add(node)));

        foreach (var node in nodes)
        {
            rewritten[node] = node.Operation switch
            {
                null => node,
                Operation.Add or Operation.Subtract or Operation.Negate or Operation.Multiply or Operation.Divide => Sum(node),
                { } other => graph.Apply(other, [.. node.Arguments.Select(Final)]),
            };
        }

        return [.. roots.Select(Final)];
    }

    private Node Final(Node node) => rewritten.GetValueOrDefault(node, node);

    private bool Opens(Node node, Node root) =>
        node.IsInLoop(lanes) && (node == root || node.Operation == Operation.Negate || !shared.Contains(node));

    private Node Sum(Node root)
    {
        var terms = new List<Product>();
        var open = new Stack<(Node, bool)>([(root, false)]);
        while (open.TryPop(out var next))
        {
            var (node, negative) = next;
            if (node.Operation is Operation.Add or Operation.Subtract or Operation.Negate && Opens(node, root))
            {
                open.Push((node.Arguments[^1], negative ^ (node.Operation != Operation.Add)));
                if (node.Operation != Operation.Negate)
                {
                    open.Push((node.Arguments[0], negative));
                }
            }
            else
            {
                Collect(terms, Factorise(node, negative, root));
            }
        }

        // What needs no multiplication starts the sum, and each product is then fused onto it.
        return terms.OrderBy(PlaceInSum).Aggregate((Node?)null, Accumulate)!;
    }

    private static int PlaceInSum(Product term) => term switch
    {
        { Factors.Length: 0 } => 0,
        _ when term.IsBare(1) => 1,
        _ when term.IsBare(-1) => 3,
        _ => 2,
    };

    private Product Factorise(Node term, bool negative, Node root)
    {
        var scalar = graph.One;
        var table = graph.One;
        var lane = graph.One;
        var factors = new List<Node>();
        var divisors = new List<Node>();
        var open = new Stack<(Node, bool)>([(term, false)]);
        while (open.TryPop(out var next))
        {
            var (node, divides) = next;
            if (node.Operation is Operation.Multiply or Operation.Divide or Operation.Negate && Opens(node, root))
            {
                negative ^= node.Operation == Operation.Negate;
                open.Push((node.Arguments[^1], divides ^ (node.Operation == Operation.Divide)));
                if (node.Operation != Operation.Negate)
                {
                    open.Push((node.Arguments[0], divides));
                }
            }
            else if (node.IsInLoop(lanes))
            {
                (divides ? divisors : factors).Add(Final(node));
            }
            else
            {
                ref var timeless = ref node.DependsOn(lanes) ? ref lane : ref scalar;
                ref var group = ref node.DependsOn(Dependence.Time) ? ref table : ref timeless;
                group = graph.Apply(divides ? Operation.Divide : Operation.Multiply, group, node);
            }
        }

        scalar = negative ? graph.Negate(scalar) : scalar;
        factors.Sort((a, b) => a.Id - b.Id);
        if (table != graph.One && lane != graph.One)
        {
            factors.Insert(0, lane);
        }

        var coefficient = graph.Multiply(table == graph.One ? lane : table, scalar);
        if (divisors.Count == 0)
        {
            return new(coefficient, [.. factors]);
        }

        var dividend = factors.Aggregate(coefficient, graph.Multiply);
        return new(graph.One, [graph.Apply(Operation.Divide, dividend, divisors.Aggregate(graph.Multiply))]);
    }

    private void Collect(List<Product> terms, Product term)
    {
        var like = terms.FindIndex(other =>
            other.Factors.SequenceEqual(term.Factors) && !graph.Add(other.Coefficient, term.Coefficient).IsInLoop(lanes));
        if (like < 0)
        {
            terms.Add(term);
        }
        else
        {
            terms[like] = term with { Coefficient = graph.Add(terms[like].Coefficient, term.Coefficient) };
        }
    }

    private Node Accumulate(Node? sum, Product term)
    {
        if (sum is null)
        {
            return term.Factors.Aggregate(term.Coefficient, graph.Multiply);
        }

        if (term.Coefficient.Constant == -1 && term.Factors.Length > 0)
        {
            return graph.Subtract(sum, term.Factors.Aggregate(graph.Multiply));
        }

        if (term.Factors.Length == 0)
        {
            return graph.Add(sum, term.Coefficient);
        }

        return term.IsBare(1)
            ? graph.Add(sum, term.Factors[0])
            : graph.Apply(Operation.MultiplyAdd, term.Factors[..^1].Aggregate(term.Coefficient, graph.Multiply), term.Factors[^1], sum);
    }

    /// <summary>A hoisted coefficient times factors that the loop must multiply.</summary>
    private sealed record Product(Node Coefficient, Node[] Factors)
    {
        public bool IsBare(double sign) => Factors.Length == 1 && Coefficient.Constant == sign;
    }
}
