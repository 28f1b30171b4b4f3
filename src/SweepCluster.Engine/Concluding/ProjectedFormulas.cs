using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;

namespace SweepCluster.Engine.Concluding;

/// <summary>A model's formulas as one graph, in which the parameters that a projection changes are leaves.</summary>
internal sealed class ProjectedFormulas
{
    private readonly Model model;

    public ProjectedFormulas(RegionDraft fit, IEnumerable<AxisValue> changes)
    {
        model = fit.Plan.Model;
        var graph = new Graph();
        var bound = fit.Region.Free.Kernels.Bound;
        var changed = changes.Select(change => model.FindParameter(change.Parameter)).ToHashSet();
        Node? Given(int parameter) =>
            changed.Contains(parameter) || bound.FormulaOf(parameter) is null ? graph.Leaf(Source.Parameter, parameter) : null;

        Node[] states = [.. model.Changes.Select((_, state) => graph.Leaf(Source.Slot, state))];
        var time = graph.Leaf(Source.Clock);
        Node[] delayed = [.. model.Delays.Select((_, delay) => graph.Leaf(Source.Slot, states.Length + delay))];
        var plain = new Scope(graph, bound) { Time = time, States = states, Delayed = delayed, Override = Given };
        WarmUp = model.WarmUp is null ? graph.Zero : plain.Of(model.WarmUp);
        var start = new Scope(graph, bound) { Time = graph.Negate(WarmUp), Override = Given };

        // A state that changes at a fixed rate, and never by an event, is a clock.
        var jumping = model.Events.SelectMany(jump => jump.Changes).Select(change => change.State).ToHashSet();
        Node AsClock(Node slot, int state) =>
            plain.Of(model.Changes[state]) is { Constant: not (null or 0) } rate && !jumping.Contains(state)
                ? graph.Add(start.Of(model.Initials[state]), graph.Multiply(rate, graph.Add(time, WarmUp)))
                : slot;

        var during = new Scope(graph, bound) { Time = time, States = [.. states.Select(AsClock)], Delayed = delayed, Override = Given };
        var ofDelays = model.Delays.SelectMany(delay => delay.Arguments.Append(delay.Flow));
        var observed = fit.Region.ObservedSeries.Select(series => fit.Plan.Series[series]).ToList();
        var outputs = model.Outputs.Concat(observed.Select(series => series.Expected)).Select(output => output.Value);
        Formula[] formulas = [.. model.Changes, .. outputs, .. ofDelays];

        // Only a random model's paths draw their new counts with the projection's own noise.
        var noises = observed.Where(series => model.IsRandom && series.Noise is not null)
            .Select(series => during.Of(series.Noise!, during.Of(series.Output.Value)));
        Running = [.. formulas.Concat(ArgumentsOfDraws(formulas)).Select(during.Of), .. noises];
        Events =
        [
            .. model.Events.Select(jump => new EventNodes(
                during.Of(jump.At),
                jump.Every is null ? graph.Zero : during.Of(jump.Every),
                AmountsOf(jump).Concat(ArgumentsOfDraws(AmountsOf(jump))).Select(during.Of).ToArray())),
        ];
        SetAtStart =
        [
            ("the warm-up", WarmUp),
            .. model.Definition.States.Zip(model.Initials, (state, initial) => ($"the initial {state.Name}", start.Of(initial))),
            .. model.Outputs.Where(one => one.Delay is not null).Select(one => ($"the delay of {one.Name}", start.Of(one.Delay!))),
        ];
        Nodes = Node.Reach([.. Running, .. Events.SelectMany(jump => jump.All), .. SetAtStart.Select(one => one.Value)]);
    }

    /// <summary>The rates, the outputs and all else that is worked out as the run goes on.</summary>
    public Node[] Running { get; }

    public EventNodes[] Events { get; }

    public Node WarmUp { get; }

    /// <summary>What is worked out once at the start, each with a warning's words for it.</summary>
    public (string Name, Node Value)[] SetAtStart { get; }

    /// <summary>All of these, and all that they are made from.</summary>
    public List<Node> Nodes { get; }

    private static IEnumerable<Formula> AmountsOf(ModelEvent jump) => jump.Changes.Select(change => change.Change);

    /// <summary>A draw stands for its mean here, which hides what sets its spread.</summary>
    private IEnumerable<Formula> ArgumentsOfDraws(IEnumerable<Formula> formulas) =>
        from formula in formulas.Concat(model.LetsOf(formulas).Select(place => model.Lets[place]))
        from term in formula.Terms.Index()
        where term.Item is Term.Draw { Transitions.Count: 0 }
        from argument in formula.PartEndingAt(term.Index).Operands
        select argument;
}

/// <param name="Every">Zero for an event that takes place once.</param>
internal sealed record EventNodes(Node At, Node Every, Node[] Amounts)
{
    public IEnumerable<Node> All => [.. Amounts, At, Every];
}
