using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Compiler;

/// <summary>Unfolds a model's equations, a way of stepping and an observer into a <see cref="Recurrence"/>.</summary>
internal sealed class RecurrenceBuilder
{
    private readonly Graph graph = new();
    private readonly Shape shape;
    private readonly Model model;
    private readonly IObserver observer;
    private readonly Scope constant;
    private readonly Scope? projected;
    private readonly Node delay;
    private readonly Series[] flows;

    // The slots: the observer's own, the states, and each flow's amount since the last row.
    private readonly Node[] own;
    private readonly Node[] states;
    private readonly Node[] amounts;

    private RecurrenceBuilder(Shape shape, IObserver observer, IReadOnlyDictionary<int, Formula>? changes)
    {
        (this.shape, model, this.observer) = (shape, shape.Model, observer);
        constant = new(graph, shape);
        projected = changes is null
            ? null
            : new(graph, shape) { Override = parameter => changes.TryGetValue(parameter, out var change) ? constant.Of(change) : null };
        delay = observer.Series[0].Delay is { } formula ? constant.Of(formula) : graph.Zero;
        flows = [.. observer.Series.Where(series => series.Initial is not null)];

        var slots = 0;
        Node[] Allocate(int count) => [.. Enumerable.Range(0, count).Select(_ => graph.Leaf(Source.Slot, slots++))];
        (own, states, amounts) = (Allocate(observer.Slots), Allocate(model.Changes.Count), Allocate(flows.Length));
    }

    /// <param name="changes">New formulas for parameters, from the time <see cref="Source.Switch"/> on.</param>
    /// <param name="extras">Formulas of parameters to add to <see cref="Recurrence.Values"/>.</param>
    public static Recurrence Build(
        Shape shape,
        Timeline timeline,
        IObserver observer,
        IReadOnlyDictionary<int, Formula>? changes = null,
        IEnumerable<Formula>? extras = null) =>
        WithoutUnusedSlots(new RecurrenceBuilder(shape, observer, changes).Build(timeline, extras ?? []), observer.Results);

    private static Recurrence WithoutUnusedSlots(Recurrence all, int results)
    {
        Loop[] loops = all.WarmUp is null ? [all.Main] : [all.Main, all.WarmUp];
        var used = Enumerable.Range(0, results).ToList();
        for (var before = 0; before < used.Count;)
        {
            before = used.Count;
            var reached = Node.Reach(loops.SelectMany(loop => Used(loop.Step).Concat(Used(loop.RowEnd)))).ToHashSet();
            used = [.. Enumerable.Range(0, all.Slots.Count).Where(slot => slot < results || reached.Contains(all.Slots[slot]))];
        }

        Node[] Used(IReadOnlyList<Node> nodes) => [.. used.Select(slot => nodes[slot])];
        Loop Trim(Loop loop) => new(loop.Steps, Used(loop.Step), Used(loop.RowEnd));
        return all with
        {
            Slots = Used(all.Slots),
            Initial = Used(all.Initial),
            Main = Trim(all.Main),
            WarmUp = all.WarmUp is null ? null : Trim(all.WarmUp),
        };
    }

    private Recurrence Build(Timeline timeline, IEnumerable<Formula> extras)
    {
        var warmUp = model.WarmUp is null ? graph.Zero : constant.Of(model.WarmUp);
        var start = new Scope(graph, shape) { Time = graph.Subtract(graph.Zero, warmUp) };
        Node[] initial = [.. model.Initials.Select(start.Of)];
        return new()
        {
            Graph = graph,
            Timeline = timeline,
            Slots = [.. own, .. states, .. amounts],
            Initial = [.. model.WarmUp is null ? ObserveRowZero(initial) : Zeros(own), .. initial, .. Zeros(amounts)],
            WarmUp = model.WarmUp is null ? null : WarmUpLoop(graph.Subtract(warmUp, delay), timeline.WarmUpSteps),
            Main = MainLoop(timeline),
            Constraints = [.. Constraints(initial, warmUp)],
            Values =
            [
                .. Enumerable.Range(0, model.Parameters.Count).Select((projected ?? constant).Parameter),
                .. extras.Select(constant.Of),
            ],
        };
    }

    private Loop WarmUpLoop(Node length, int steps)
    {
        var (next, _) = RungeKutta(
            graph.Apply(Operation.Divide, length, graph.Constant(steps)),
            (stage, at) => At(graph.Multiply(graph.Leaf(Source.Clock, (int)stage, Period.WarmUp), length), Period.Origin, at));
        return new(steps, [.. own, .. next, .. amounts], [.. ObserveRowZero(states), .. states, .. amounts]);
    }

    private Loop MainLoop(Timeline timeline)
    {
        Scope During(Stage stage, Node[] at) => At(graph.Leaf(Source.Clock, (int)stage, Period.Steps), Period.Steps, at);
        Node[] Observe(Node[] at, Node[] flowed)
        {
            var scope = During(Stage.End, at);
            var values = observer.Series.Select(s => s.Initial is null ? scope.Of(s.Value) : flowed[Array.IndexOf(flows, s)]);
            return observer.Observe(graph, own, [.. values], Period.Steps);
        }

        var (next, gains) = model.IsContinuous ? RungeKutta(graph.Constant(timeline.StepLength), During) : Day(During(Stage.End, states));
        return timeline.StepsPerRow == 1
            ? new(1, [.. Observe(next, gains), .. next, .. amounts], [.. own, .. states, .. amounts])
            : new(
                timeline.StepsPerRow,
                [.. own, .. next, .. amounts.Zip(gains, graph.Add)],
                [.. Observe(states, amounts), .. states, .. Zeros(amounts)]);
    }

    private (Node[] States, Node[] Flows) Day(Scope scope) =>
        ([.. states.Zip(model.Changes.Select(scope.Of), graph.Add)], [.. flows.Select(flow => scope.Of(flow.Value))]);

    private (Node[] States, Node[] Flows) RungeKutta(Node step, Func<Stage, Node[], Scope> during)
    {
        Node Part(double share) => graph.Multiply(graph.Constant(share), step);
        Node[] Rates(Stage stage, Node[] at) =>
            [.. model.Changes.Concat(flows.Select(flow => flow.Value)).Select(during(stage, at).Of)];
        Node[] Along(double share, Node[] rates) =>
            [.. states.Zip(rates, (value, rate) => graph.Add(value, graph.Multiply(Part(share), rate)))];

        // Most CPUs add in units of their own, so adding the slopes in pairs is quicker than weighing each. Signs stay outside.
        Node Pair(Node a, Node b) => a.Operation == Operation.Negate && b.Operation == Operation.Negate
            ? graph.Negate(graph.Add(a.Arguments[0], b.Arguments[0]))
            : graph.Add(a, b);

        var k1 = Rates(Stage.Early, states);
        var k2 = Rates(Stage.Middle, Along(0.5, k1));
        var k3 = Rates(Stage.Middle, Along(0.5, k2));
        var k4 = Rates(Stage.Late, Along(1, k3));
        Node[] next =
        [
            .. states.Concat(Zeros(amounts)).Select((from, i) => graph.Add(
                graph.Add(from, graph.Multiply(Part(1.0 / 3), Pair(k2[i], k3[i]))), graph.Multiply(Part(1.0 / 6), Pair(k1[i], k4[i])))),
        ];
        return (next[..states.Length], next[states.Length..]);
    }

    private Node[] ObserveRowZero(Node[] at)
    {
        var scope = At(graph.Zero, Period.Origin, at);
        return observer.Observe(graph, Zeros(own), [.. observer.Series.Select(s => scope.Of(s.Initial ?? s.Value))], Period.Origin);
    }

    // A delayed output is read from a whole simulation whose clock runs behind.
    private Scope At(Node clock, Period period, Node[] at)
    {
        var time = graph.Subtract(clock, delay);
        return new(graph, shape)
        {
            Time = time,
            Period = period,
            States = at,
            Override = parameter => projected is null
                ? constant.Parameter(parameter)
                : graph.If(
                    graph.Apply(Operation.GreaterOrEqual, time, graph.Leaf(Source.Switch)),
                    projected.Parameter(parameter),
                    constant.Parameter(parameter)),
        };
    }

    private IEnumerable<Constraint> Constraints(Node[] initial, Node warmUp)
    {
        var notNegative = new Bound(Operation.GreaterOrEqual, 0);
        Constraint Make(string subject, Node value, Bound bound) =>
            new(subject, value, bound, graph.Apply(bound.Comparison, value, graph.Constant(bound.Limit)));

        return model.Parameters.Index()
            .Where(parameter => !shape.IsDisplaced[parameter.Index])
            .SelectMany(p => p.Item.Bounds().Select(bound => Make(p.Item.Name, constant.Parameter(p.Index), bound)))
            .Concat(model.Definition.States.Zip(initial, (state, value) => Make($"the initial {state.Name}", value, notNegative)))
            .Append(Make("the warm-up", warmUp, notNegative))
            .Concat(model.Outputs.Where(output => output.Delay is not null).Select(output =>
                Make($"the warm-up less the delay of {output.Name}", graph.Subtract(warmUp, constant.Of(output.Delay!)), notNegative)));
    }

    private Node[] Zeros(Node[] like) => [.. like.Select(_ => graph.Zero)];
}
