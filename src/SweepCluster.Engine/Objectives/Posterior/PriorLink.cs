using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// One term of a joint prior, compiled: it makes a parameter's value from its coordinate and its parents' values, and gives the log
/// density of that coordinate. Like terms, such as those of a random walk's elements, share their code. Not thread-safe.
/// </summary>
internal sealed class PriorLink
{
    /// <summary>A kernel's point begins with the coordinate and the two numbers of its <see cref="Centring"/>.</summary>
    private const int OwnInputs = 3;

    /// <summary>The value, the log density and the unconstrained value.</summary>
    private const int Results = 3;

    private static readonly Memo<string, PointKernel> Kernels = new(capacity: 1_000);

    private readonly PointKernel forward;
    private readonly PointKernel inverse;

    // The own inputs, the parents' values, and then the numbers that the region fixes.
    private readonly double[] point;
    private readonly double[] results;
    private readonly int[] parents;

    /// <param name="places">Of each axis of the region, among the values of all.</param>
    /// <param name="ofForward">The <see cref="Results"/>.</param>
    /// <param name="ofInverse">The parts of an <see cref="Unconstrained"/>, with the value in the place of the coordinate.</param>
    private PriorLink(int place, RegionPlan region, int[] places, Node[] own, Node[] ofForward, Node[] ofInverse)
    {
        var leaves = Node.Reach([.. ofForward, .. ofInverse], keeps: node => node.Leaf is not null).Except(own).ToLookup(IsAxis);
        Node[] inputs = [.. own, .. leaves[true], .. leaves[false]];
        Place = place;
        parents = [.. leaves[true].Select(leaf => places[leaf.Leaf!.Index])];
        point = [.. inputs.Select(input => IsAxis(input) ? 0 : region.Inputs.Scalar(input.Leaf!))];
        results = new double[TapeSize];
        forward = Compile(ofForward, inputs, slopesBy: [0, 2, .. Enumerable.Range(OwnInputs, parents.Length)]);
        inverse = Compile(ofInverse, inputs, slopesBy: []);
    }

    /// <summary>Of its parameter among the values, or -1 if it is only a factor of the density.</summary>
    public int Place { get; }

    /// <summary>The places of the sampled parameters that it depends on.</summary>
    public IReadOnlyList<int> Parents => parents;

    /// <summary>Whether the prior depends on other sampled parameters, so that its form matters.</summary>
    public bool HasParents => parents.Length > 0;

    /// <summary>The results, and then the slopes of them all by the coordinate, by the measurement and by each parent.</summary>
    public int TapeSize => Results * (3 + parents.Length);

    /// <summary>A parameter with a named prior, or else with one that is flat in its position.</summary>
    public static PriorLink Of(RegionPlan region, int axis, int[] places)
    {
        var parameter = region.Free.Parameters[axis];
        var graph = new Graph();
        var own = OwnLeaves(graph, places);
        var arguments = parameter.Prior?.ArgumentsIn(new(graph, region.Free.Kernels.Bound)) ?? [];
        var transform = new Unconstraining(graph, parameter, arguments);
        var (unconstrained, byCoordinate) = Centring.At(graph, own[0], own[1], own[2], transform);
        var (value, byUnconstrained) = transform.ValueAt(unconstrained);
        var logDensity = graph.Log(graph.Multiply(byCoordinate, byUnconstrained));
        if (parameter.Prior is { Distribution: var distribution })
        {
            var inRange = distribution.Arguments.Zip(arguments).SelectMany(
                pair => pair.First.ForDensity.Bounds,
                (pair, bound) => graph.Apply(bound.Comparison, pair.Second, graph.Constant(bound.Limit)));
            logDensity = graph.Add(logDensity, graph.Call(distribution.LogDensity, [.. arguments, value]));
            logDensity = graph.If(graph.All(inRange), logDensity, graph.Constant(double.NaN));
        }

        Node[] ofInverse = [transform.Inverse(own[0]), transform.Centre, transform.Spread];
        return new(places[axis], region, places, own, [value, logDensity, unconstrained], ofInverse);
    }

    /// <summary>A density that is written out, as a formula of any parameters.</summary>
    public static PriorLink Factor(RegionPlan region, Formula density, int[] places)
    {
        var graph = new Graph();
        var own = OwnLeaves(graph, places);
        var logDensity = graph.Log(new Scope(graph, region.Free.Kernels.Bound).Of(density));
        return new(-1, region, places, own, [graph.Zero, logDensity, graph.Zero], []);
    }

    /// <returns>Its part of a tape, which holds until the next call.</returns>
    public double[] Run(double coordinate, Centring centring, ReadOnlySpan<double> values)
    {
        Load(coordinate, values);
        (point[1], point[2]) = centring;
        forward(point, results);
        return results;
    }

    /// <summary>The chain rule: adds to the slopes by its parents' values, and returns those by its own two inputs.</summary>
    /// <param name="byUnconstrained">The slope by its unconstrained value, through later measurements.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double ByCoordinate, double ByMeasured) Pull(ReadOnlySpan<double> tape, Span<double> byValues, double byUnconstrained)
    {
        var byValue = Place < 0 ? 0 : byValues[Place];
        double Through(ReadOnlySpan<double> slopes) => (byValue * slopes[0]) + slopes[1] + (byUnconstrained * slopes[2]);
        for (var i = 0; i < parents.Length; i++)
        {
            byValues[parents[i]] += Through(tape[(Results * (3 + i))..]);
        }

        return (Through(tape[Results..]), Through(tape[(2 * Results)..]));
    }

    /// <summary>The derivative of the value by the unconstrained value.</summary>
    public double SlopeAt(double unconstrained, ReadOnlySpan<double> values) =>
        Run(0, new(double.PositiveInfinity, unconstrained), values)[Results];

    public Unconstrained Unconstrain(ReadOnlySpan<double> values)
    {
        Load(values[Place], values);
        inverse(point, results);
        return new(results[0], results[1], results[2]);
    }

    private static bool IsAxis(Node leaf) => leaf.Leaf!.Source == Source.Axis;

    private static Node[] OwnLeaves(Graph graph, int[] places) =>
        [.. Enumerable.Range(places.Length, OwnInputs).Select(axis => graph.Leaf(Source.Axis, axis))];

    /// <summary>The kernel gives the formulas, and then their derivatives by each of some inputs in turn.</summary>
    private static PointKernel Compile(Node[] formulas, Node[] inputs, int[] slopesBy)
    {
        var nodes = Node.Reach(formulas);
        var numbers = nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        string Numbers(Node[] some) => string.Join(',', some.Select(node => numbers[node]));
        string Describe(Node node) =>
            node.Leaf is null ? $"{node.Constant:R}{node.Operation}{Numbers(node.Arguments)}" : $"#{inputs.IndexOf(node)}";
        return Kernels.Get($"{string.Join(' ', nodes.Select(Describe))} {Numbers(formulas)} {slopesBy.Length}", () =>
        {
            var graph = new Graph();
            var copies = new Dictionary<Node, Node>();
            foreach (var node in nodes)
            {
                copies[node] = node switch
                {
                    { Constant: { } constant } => graph.Constant(constant),
                    { Operation: { } operation } => graph.Apply(operation, Array.ConvertAll(node.Arguments, argument => copies[argument])),
                    _ => graph.Leaf(Source.Axis, inputs.IndexOf(node)),
                };
            }

            var roots = Array.ConvertAll(formulas, formula => copies[formula]);
            var slopes = slopesBy
                .SelectMany(_ => roots, (input, root) => Differentiator.Partial(graph, root, graph.Leaf(Source.Axis, input)));
            return PointKernels.Compile([.. roots, .. slopes]);
        });
    }

    private void Load(double first, ReadOnlySpan<double> values)
    {
        point[0] = first;
        for (var i = 0; i < parents.Length; i++)
        {
            point[OwnInputs + i] = values[parents[i]];
        }
    }
}
