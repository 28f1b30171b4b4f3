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
    /// <summary>
    /// The first parts of a sum are rewritten too, though only the whole is used, because that settles the ids of the new nodes and
    /// with them the last digits. Beyond this many terms they are not, or a sum would cost the square of its length.
    /// </summary>
    private const int MostTermsInPart = 8;

    private const int LastPlaceInSum = 3;

    private readonly Graph graph;
    private readonly Dependence lanes;
    private readonly bool fusesLongSums;

    // These are by a node's id.
    private readonly Node?[] rewritten;
    private readonly int[] uses;
    private readonly int[] termCounts;

    // Working space for the one sum and the one product at hand.
    private readonly List<Product> terms = [];
    private readonly Stack<Part> openTerms = [];
    private readonly List<Node> factors = [];
    private readonly List<Node> divisors = [];
    private readonly Stack<Part> openFactors = [];

    private Regrouper(Graph graph, Dependence lanes, bool fusesLongSums, int ids)
    {
        this.graph = graph;
        this.lanes = lanes;
        this.fusesLongSums = fusesLongSums;
        termCounts = new int[ids];
        rewritten = new Node?[ids];
        uses = new int[ids];
    }

    /// <param name="fusesLongSums">See <see cref="Recurrence.FusesLongSums"/>.</param>
    public static Loop Rewrite(Graph graph, Loop loop, Dependence lanes, bool fusesLongSums) => loop with
    {
        Step = Rewrite(graph, loop.Step, lanes, fusesLongSums),
        RowEnd = Rewrite(graph, loop.RowEnd, lanes, fusesLongSums),
    };

    private static Node[] Rewrite(Graph graph, IReadOnlyList<Node> roots, Dependence lanes, bool fusesLongSums)
    {
        bool IsInLoop(Node node) => node.IsInLoop(lanes);
        var regrouper = new Regrouper(graph, lanes, fusesLongSums, roots.Max(root => root.Id) + 1);
        return regrouper.Rewrite(Node.Reach(roots, IsInLoop, keeps: IsInLoop), roots);
    }

    private static bool Adds(Node node) => node.Operation is Operation.Add or Operation.Subtract;

    private Node[] Rewrite(List<Node> nodes, IReadOnlyList<Node> roots)
    {
        // A value that is used twice is computed once, so nothing regroups across it. A change of sign is free and does not count.
        CountUses([.. roots]);
        foreach (var node in nodes)
        {
            CountUses(node.Operation == Operation.Negate ? [] : node.Arguments);
        }

        var isLongPart = FindLongParts(nodes);
        if (fusesLongSums)
        {
            MarkProductsOfLongSums(nodes, isLongPart);
        }

        foreach (var node in nodes)
        {
            rewritten[node.Id] = node.Operation switch
            {
                null => node,
                _ when isLongPart[node.Id] => null,
                Operation.Add or Operation.Subtract or Operation.Negate or Operation.Multiply or Operation.Divide => Sum(node),
                { } other => graph.Apply(other, Array.ConvertAll(node.Arguments, Final)),
            };
        }

        foreach (var valley in nodes.Select(graph.Valleys.GetValueOrDefault).OfType<Valley>().ToList())
        {
            graph.Valleys[Final(valley.Term)] = valley with { Term = Final(valley.Term), Mean = Final(valley.Mean) };
        }

        return [.. roots.Select(Final)];
    }

    private void CountUses(Node[] used)
    {
        foreach (var node in used)
        {
            uses[(node.Operation == Operation.Negate ? node.Arguments[0] : node).Id]++;
        }
    }

    private bool[] FindLongParts(List<Node> nodes)
    {
        var isLongPart = new bool[uses.Length];
        foreach (var sum in nodes.Where(Adds))
        {
            foreach (var part in sum.Arguments)
            {
                var added = Adds(part) && Opens(part, sum) ? termCounts[part.Id] : 1;
                isLongPart[part.Id] = added > MostTermsInPart;
                termCounts[sum.Id] += added;
            }
        }

        return isLongPart;
    }

    // A sum takes apart each product that nothing else uses. To rewrite those on their own too would double the nodes of a matrix.
    private void MarkProductsOfLongSums(List<Node> nodes, bool[] isLongPart)
    {
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            var user = nodes[i];
            if (termCounts[user.Id] <= MostTermsInPart && !isLongPart[user.Id])
            {
                continue;
            }

            foreach (var argument in user.Arguments)
            {
                isLongPart[argument.Id] |= argument.Operation is Operation.Multiply or Operation.Divide && Opens(argument, user);
            }
        }
    }

    private Node Final(Node node) => rewritten[node.Id] ?? node;

    private bool Opens(Node node, Node root) =>
        node.IsInLoop(lanes) && (node == root || node.Operation == Operation.Negate || uses[node.Id] < 2);

    // Whether a node is one value times numbers that are the same in every lane and at every step.
    private bool IsScaled(Node node)
    {
        bool IsScalar(Node factor) => !factor.DependsOn(lanes | Dependence.Time | Dependence.State);

        var value = node;
        while (value.Operation is Operation.Multiply or Operation.Divide && value.IsInLoop(lanes))
        {
            if (!IsScalar(value.Arguments[1]) && !(value.Operation == Operation.Multiply && IsScalar(value.Arguments[0])))
            {
                return value != node && uses[value.Id] >= 2;
            }

            value = value.Arguments[IsScalar(value.Arguments[1]) ? 0 : 1];
        }

        return value != node;
    }

    private Node Sum(Node root)
    {
        if (root.Operation is Operation.Multiply or Operation.Divide)
        {
            return Accumulate(null, Factorise(root, negative: false, root));
        }

        var firstLike = new Dictionary<NodeList, Product>(termCounts[root.Id]);
        terms.Clear();
        openTerms.Push(new(root, IsInverse: false));
        while (openTerms.TryPop(out var next))
        {
            var (node, negative) = next;
            if (node.Operation is Operation.Add or Operation.Subtract or Operation.Negate && Opens(node, root))
            {
                openTerms.Push(new(node.Arguments[^1], negative ^ (node.Operation != Operation.Add)));
                if (node.Operation != Operation.Negate)
                {
                    openTerms.Push(new(node.Arguments[0], negative));
                }
            }
            else
            {
                Collect(firstLike, Factorise(node, negative, root));
            }
        }

        // What needs no multiplication starts the sum, and each product is then fused onto it.
        Node? sum = null;
        for (var place = 0; place <= LastPlaceInSum; place++)
        {
            foreach (var term in terms)
            {
                sum = PlaceInSum(term) == place ? Accumulate(sum, term) : sum;
            }
        }

        return sum!;
    }

    private static int PlaceInSum(Product term) => term switch
    {
        { Factors.Length: 0 } => 0,
        _ when term.IsBare(1) => 1,
        _ when term.IsBare(-1) => LastPlaceInSum,
        _ => 2,
    };

    private Product Factorise(Node term, bool negative, Node root)
    {
        var scalar = graph.One;
        var table = graph.One;
        var lane = graph.One;
        var isInLongSum = fusesLongSums && termCounts[root.Id] > MostTermsInPart;
        factors.Clear();
        divisors.Clear();
        openFactors.Push(new(term, IsInverse: false));
        while (openFactors.TryPop(out var next))
        {
            var (node, divides) = next;
            if (node.Operation is Operation.Multiply or Operation.Divide or Operation.Negate
                && (Opens(node, root) || (isInLongSum && IsScaled(node))))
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

        var dividend = Times(coefficient, [.. factors]);
        return new(graph.One, [graph.Apply(Operation.Divide, dividend, divisors.Aggregate(graph.Multiply))]);
    }

    // A term joins the first that has its factors, unless the sum of their coefficients could not be hoisted.
    private void Collect(Dictionary<NodeList, Product> firstLike, Product term)
    {
        var key = new NodeList(term.Factors);
        for (var like = firstLike.GetValueOrDefault(key); like is not null; like = like.NextLike)
        {
            var coefficient = graph.Add(like.Coefficient, term.Coefficient);
            if (!coefficient.IsInLoop(lanes))
            {
                like.Coefficient = coefficient;
                return;
            }

            if (like.NextLike is null)
            {
                like.NextLike = term;
                break;
            }
        }

        firstLike.TryAdd(key, term);
        terms.Add(term);
    }

    private Node Accumulate(Node? sum, Product term)
    {
        if (sum is null)
        {
            return Times(term.Coefficient, term.Factors);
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
            : graph.Apply(Operation.MultiplyAdd, Times(term.Coefficient, term.Factors.AsSpan(..^1)), term.Factors[^1], sum);
    }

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

        /// <summary>The sum's next term that has the same factors.</summary>
        public Product? NextLike { get; set; }

        public bool IsBare(double sign) => Factors.Length == 1 && Coefficient.Constant == sign;
    }

    /// <param name="IsInverse">Whether it is subtracted from a sum, or divides a product.</param>
    private readonly record struct Part(Node Node, bool IsInverse);
}
