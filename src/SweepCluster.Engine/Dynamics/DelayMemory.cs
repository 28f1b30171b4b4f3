using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>All that a model's delays hold, as values that follow its states.</summary>
/// <remarks>
/// Where a projection changes a delay, what goes in from then on takes a second line. So what is under way keeps its old delay.
/// </remarks>
internal sealed class DelayMemory
{
    private readonly Graph graph;
    private readonly Model model;

    // By delay.
    private readonly List<Part[]> parts = [];

    /// <param name="constant">Gives the delays' arguments.</param>
    /// <param name="projected">Gives them under a projection's changes.</param>
    public DelayMemory(Graph graph, BoundModel bound, Timeline timeline, Scope constant, Scope? projected)
    {
        this.graph = graph;
        model = bound.Model;
        foreach (var (index, delay) in model.Delays.Index())
        {
            var waits = model.DelayGroups.Any(group => group.Feedback == Feedback.ThroughDraw && group.Members.Contains(index));
            Part Add(Node[] arguments, Era era)
            {
                IDelayLine line = model.IsContinuous
                    ? new ContinuousDelay(graph, delay.Distribution, arguments, timeline.DelayFineness, LongestStep(timeline, constant))
                    : new DiscreteDelay(graph, delay.Distribution, arguments, bound.LengthOf(index).Steps, waits);
                Length += line.Length;
                return new(line, model.Changes.Count + Length - line.Length, era);
            }

            var fitted = Array.ConvertAll(delay.Arguments, constant.Of);
            var changed = Array.ConvertAll(delay.Arguments, (projected ?? constant).Of);
            var isChanged = !changed.SequenceEqual(fitted);
            parts.Add(isChanged ? [Add(fitted, Era.Fitted), Add(changed, Era.Projected)] : [Add(fitted, Era.Always)]);
        }
    }

    private enum Era
    {
        Always,
        Fitted,
        Projected,
    }

    public int Length { get; private set; }

    /// <summary>Each delayed flow. In discrete time, that of the step which led to these states.</summary>
    /// <param name="states">The model's, and then what the delays hold.</param>
    public Node[] Outflows(IReadOnlyList<Node> states) =>
        [.. parts.Select((_, delay) => Sum(delay, part => part.Line.Outflow(part.Among(states))))];

    /// <summary>For each of its values, the size beside which an error in that value counts: that of all that its line holds.</summary>
    /// <inheritdoc cref="Outflows"/>
    public Node[] Sizes(IReadOnlyList<Node> states) =>
    [
        .. parts.SelectMany(all => all).SelectMany(
            part => Enumerable.Repeat(part.Among(states).Select(graph.Abs).Aggregate(graph.Add), part.Line.Length)),
    ];

    /// <summary>In discrete time its values after a step, and in continuous time their rates.</summary>
    public Node[] Advance(Scope scope) =>
    [
        .. parts.Zip(model.Delays).SelectMany(
            pair => pair.First.SelectMany(part => part.Line.Advance(part.Among(scope.States!), Inflow(part, pair.Second, scope)))),
    ];

    /// <summary>The scope of a discrete step, in which a delayed flow has its share of that very step's flow.</summary>
    /// <param name="scopeWith">The step's scope, if the delayed flows have some values. It reads each only when it is needed.</param>
    public Scope InWholeStep(Func<Node[], Scope> scopeWith)
    {
        var outflows = new Node[parts.Count];
        var scope = scopeWith(outflows);
        foreach (var (members, feedback) in model.DelayGroups)
        {
            Node[] AtOnceIf(Node[] guess)
            {
                Node[] assumed = [.. outflows];
                Store(guess, members, assumed);
                var trial = scopeWith(assumed);
                return Array.ConvertAll(members, delay => AtOnce(delay, trial));
            }

            var due = Array.ConvertAll(members, delay => Sum(delay, part => part.Among(scope.States!)[1]));
            var values = feedback switch
            {
                Feedback.None => [graph.Add(due[0], AtOnce(members[0], scope))],
                Feedback.Direct => FixedPoint.Solve(graph, due, AtOnceIf),
                _ => due,
            };
            Store(values, members, outflows);
        }

        return scope;
    }

    /// <summary>The values that must keep a bound for the delays to be sound, each with words for it.</summary>
    public static IEnumerable<(string Subject, Node Value, Bound Limit)> Requirements(Graph graph, BoundModel bound, Scope constant)
    {
        foreach (var (index, delay) in bound.Model.Delays.Index())
        {
            var form = delay.Distribution;
            var arguments = Array.ConvertAll(delay.Arguments, constant.Of);
            foreach (var (argument, value) in form.Arguments.Zip(arguments))
            {
                foreach (var limit in argument.ForDensity.Bounds)
                {
                    yield return ($"the {argument.Name} of the delay in {delay.Owner}", value, limit);
                }
            }

            if (form.Family == Family.Uniform)
            {
                var width = graph.Subtract(arguments[1], arguments[0]);
                yield return ($"the width of the delay in {delay.Owner}", width, new(Operation.Greater, 0));
            }

            if (bound.LengthOf(index) is { OutlastsRun: false, Steps: var steps })
            {
                var beyond = graph.Subtract(graph.One, graph.Call(form.Cumulative, [.. arguments, graph.Constant(steps - 0.5)]));
                yield return (
                    $"the chance that the delay in {delay.Owner} is above {steps - 1} steps",
                    beyond,
                    new(Operation.LessOrEqual, DelayLength.MostBeyond));
            }
        }
    }

    private static void Store(Node[] values, int[] places, Node[] into)
    {
        foreach (var (value, place) in values.Zip(places))
        {
            into[place] = value;
        }
    }

    private Node Sum(int delay, Func<Part, Node> ofPart) => parts[delay].Select(ofPart).Aggregate(graph.Add);

    private Node AtOnce(int delay, Scope scope) =>
        Sum(delay, part => ((DiscreteDelay)part.Line).Share(Inflow(part, model.Delays[delay], scope), steps: 0));

    private Node Inflow(Part part, ModelDelay delay, Scope scope)
    {
        var flow = scope.Of(delay.Flow);
        return part.Era switch
        {
            Era.Fitted => graph.If(Equations.IsProjected(graph, scope.Time!), graph.Zero, flow),
            Era.Projected => graph.If(Equations.IsProjected(graph, scope.Time!), flow, graph.Zero),
            _ => flow,
        };
    }

    private Node LongestStep(Timeline timeline, Scope constant)
    {
        if (timeline.IsAdaptive)
        {
            return graph.Zero;
        }

        var step = graph.Constant(model.Definition.LongestStep / (timeline.IsHalved ? 2 : 1));
        return model.WarmUp is null ? step : graph.Larger(graph.Multiply(1.0 / timeline.WarmUpSteps, constant.Of(model.WarmUp)), step);
    }

    /// <param name="First">The place of the line's first value among the states.</param>
    /// <param name="Era">When the flow goes into it.</param>
    private sealed record Part(IDelayLine Line, int First, Era Era)
    {
        public Node[] Among(IReadOnlyList<Node> states) => [.. states.Skip(First).Take(Line.Length)];
    }
}

/// <summary>How many steps a delay remembers in discrete time, from a delay of 0 on.</summary>
/// <param name="OutlastsRun">Whether that is more than any run takes, so that no tail of any length is cut.</param>
internal readonly record struct DelayLength(int Steps, bool OutlastsRun)
{
    /// <summary>The most chance that may lie beyond the last step, and come out early there.</summary>
    public const double MostBeyond = 1e-3;
}
