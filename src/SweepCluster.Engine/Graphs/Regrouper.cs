using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Reassociates the sums and products inside a loop, so that as much as possible can be hoisted: <c>beta * I * S / N</c> becomes
/// <c>(beta / N) * S * I</c>, and <c>I + n - gamma * I</c> one fused <c>(1 - gamma) * I + n</c>.
/// </summary>
/// <remarks>
/// This changes last digits, by a rule that sees the lane axes and never the SIMD width. Factors are multiplied in the order of their
/// ids, so the graph must be a fork that nothing else adds to.
/// </remarks>
internal sealed class Regrouper(Graph graph, Dependence lanes, LoopUses uses, int ids, bool isForParticles)
{
    // By a node's id.
    private readonly Node?[] rewritten = new Node?[ids];

    // Working space for the one sum and the one product at hand.
    private readonly List<Product> terms = [];
    private readonly Stack<Part> openTerms = [];
    private readonly List<Node> factors = [];
    private readonly List<Node> divisors = [];
    private readonly Stack<Part> openFactors = [];

    /// <summary>The kinds of terms, in the order in which they are added. Those that need no multiplication start the sum.</summary>
    private enum TermKind
    {
        Hoisted,
        Added,
        Fused,
        Subtracted,
    }

    /// <param name="fusesLongSums">See <see cref="Recurrence.FusesLongSums"/>.</param>
    /// <param name="isForParticles">
    /// Then only long sums are regrouped, since states are counts: <c>floor(I / 49)</c> must be 1 for 49, and a share at most 1. And
    /// <c>1 - exp(x)</c> becomes one operation.
    /// </param>
    public static Loop Rewrite(Graph graph, Loop loop, Dependence lanes, bool fusesLongSums, bool isForParticles = false)
    {
        bool IsInLoop(Node node) => node.IsInLoop(lanes);
        Node[] RewriteAll(Node[] roots)
        {
            var nodes = Node.Reach(roots, IsInLoop, keeps: IsInLoop);
            var uses = new LoopUses(nodes, roots, lanes, fusesLongSums);
            return new Regrouper(graph, lanes, uses, roots.Max(root => root.Id) + 1, isForParticles).Rewrite(nodes, roots);
        }

        return loop with { Step = RewriteAll([.. loop.Step]), RowEnd = RewriteAll([.. loop.RowEnd]) };
    }

    private Node[] Rewrite(List<Node> nodes, Node[] roots)
    {
        foreach (var node in nodes)
        {
            rewritten[node.Id] = node.Operation switch
            {
                null => node.Draw is { } draw ? graph.Draw(draw, Array.ConvertAll(node.Arguments, Final)) : node,
                _ when uses.IsSkipped(node) => null,
                _ when isForParticles && !uses.IsLongSum(node) => AsWritten(node),
                Operation.Add or Operation.Subtract or Operation.Negate => Sum(node),
                Operation.Multiply or Operation.Divide => Accumulate(null, Factorise(node, negative: false, node)),
                { } other => graph.Apply(other, Array.ConvertAll(node.Arguments, Final)),
            };
        }

        foreach (var unimodal in nodes.Select(graph.UnimodalTerms.GetValueOrDefault).OfType<UnimodalTerm>().ToList())
        {
            graph.UnimodalTerms[Final(unimodal.Term)] = unimodal with { Term = Final(unimodal.Term), Mean = Final(unimodal.Mean) };
        }

        return Array.ConvertAll(roots, Final);
    }

    private Node Final(Node node) => rewritten[node.Id] ?? node;

    private Node AsWritten(Node node) =>
        node is { Operation: Operation.Subtract, Arguments: [{ Constant: 1 }, { Operation: Operation.Exp, Arguments: [var exponent] }] }
            ? graph.Apply(Operation.ChanceOfHazard, graph.Negate(Final(exponent)))
            : graph.Apply(node.Operation!.Value, Array.ConvertAll(node.Arguments, Final));

    private Node Sum(Node root)
    {
        var byFactors = new Dictionary<NodeList, List<Product>>(uses.TermsOf(root));
        terms.Clear();
        openTerms.Push(new(root, IsInverse: false));
        while (openTerms.TryPop(out var next))
        {
            var (node, negative) = next;
            if (node.Operation is Operation.Add or Operation.Subtract or Operation.Negate && uses.MayFlatten(node, root))
            {
                openTerms.Push(new(node.Arguments[^1], negative ^ (node.Operation != Operation.Add)));
                if (node.Operation != Operation.Negate)
                {
                    openTerms.Push(new(node.Arguments[0], negative));
                }
            }
            else
            {
                Collect(byFactors, Factorise(node, negative, root));
            }
        }

        Node? sum = null;
        for (var kind = TermKind.Hoisted; kind <= TermKind.Subtracted; kind++)
        {
            foreach (var term in terms)
            {
                sum = term.Kind == kind ? Accumulate(sum, term) : sum;
            }
        }

        return sum!;
    }

    /// <summary>Flattens a product. Its hoisted factors are multiplied in three groups: scalars, tables and lane arrays.</summary>
    private Product Factorise(Node term, bool negative, Node root)
    {
        var scalar = graph.One;
        var table = graph.One;
        var lane = graph.One;
        factors.Clear();
        divisors.Clear();
        openFactors.Push(new(term, IsInverse: false));
        while (openFactors.TryPop(out var next))
        {
            var (node, divides) = next;
            if (node.Operation is Operation.Multiply or Operation.Divide or Operation.Negate && uses.MayFlattenProduct(node, root))
            {
                negative ^= node.Operation == Operation.Negate;
                openFactors.Push(new(node.Arguments[^1], divides ^ (node.Operation == Operation.Divide)));
                if (node.Operation != Operation.Negate)
                {
                    openFactors.Push(new(node.Arguments[0], divides));
                }
            }
            else if (node.IsInLoop(lanes))
            {
                (divides ? divisors : factors).Add(Final(node));
            }
            else
            {
                var operation = divides ? Operation.Divide : Operation.Multiply;
                ref var timeless = ref node.DependsOn(lanes) ? ref lane : ref scalar;
                ref var group = ref node.DependsOn(Dependence.Time) ? ref table : ref timeless;
                group = graph.Apply(operation, group, node);
            }
        }

        scalar = negative ? graph.Negate(scalar) : scalar;
        factors.Sort((a, b) => a.Id - b.Id);

        // A table times a lane array cannot be hoisted, so the loop multiplies them.
        if (table != graph.One && lane != graph.One)
        {
            factors.Insert(0, lane);
        }

        var coefficient = graph.Multiply(table == graph.One ? lane : table, scalar);
        if (divisors.Count == 0)
        {
            return new(coefficient, [.. factors]);
        }

        var dividend = Times(coefficient, [.. factors]);
        return new(graph.One, [graph.Apply(Operation.Divide, dividend, divisors.Aggregate(graph.Multiply))]);
    }

    // A term joins the first that has its factors, unless the sum of their coefficients could not be hoisted.
    private void Collect(Dictionary<NodeList, List<Product>> byFactors, Product term)
    {
        var key = new NodeList(term.Factors);
        var likeTerms = byFactors.GetValueOrDefault(key) ?? (byFactors[key] = new(1));
        foreach (var like in likeTerms)
        {
            var coefficient = graph.Add(like.Coefficient, term.Coefficient);
            if (!coefficient.IsInLoop(lanes))
            {
                like.Coefficient = coefficient;
                return;
            }
        }

        likeTerms.Add(term);
        terms.Add(term);
    }

    private Node Accumulate(Node? sum, Product term) => term switch
    {
        _ when sum is null => Times(term.Coefficient, term.Factors),
        { Kind: TermKind.Hoisted } => graph.Add(sum, term.Coefficient),
        { Kind: TermKind.Added } => graph.Add(sum, term.Factors[0]),
        { Coefficient.Constant: -1 } => graph.Subtract(sum, term.Factors.Aggregate(graph.Multiply)),
        _ => graph.Apply(Operation.MultiplyAdd, Times(term.Coefficient, term.Factors.AsSpan(..^1)), term.Factors[^1], sum),
    };

    private Node Times(Node first, ReadOnlySpan<Node> others)
    {
        var product = first;
        foreach (var factor in others)
        {
            product = graph.Multiply(product, factor);
        }

        return product;
    }

    /// <summary>A hoisted coefficient times factors that the loop must multiply.</summary>
    private sealed class Product(Node coefficient, Node[] factors)
    {
        public Node Coefficient { get; set; } = coefficient;

        public Node[] Factors => factors;

        public TermKind Kind => (factors.Length, Coefficient.Constant) switch
        {
            (0, _) => TermKind.Hoisted,
            (1, 1) => TermKind.Added,
            (1, -1) => TermKind.Subtracted,
            _ => TermKind.Fused,
        };
    }

    /// <param name="IsInverse">Whether it is subtracted from a sum, or divides a product.</param>
    private readonly record struct Part(Node Node, bool IsInverse);
}
