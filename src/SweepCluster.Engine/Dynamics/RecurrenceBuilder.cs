using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Unfolds a model's equations, a way of stepping and an observer into a <see cref="Recurrence"/>.</summary>
/// <remarks>
/// The slots are the observer's own, each stepper's, and for adaptive steps one that says whether the row goes on. A lane that runs
/// out of adaptive steps gets an infinite loss, and one that stalls gets NaN.
/// </remarks>
internal sealed class RecurrenceBuilder
{
    private readonly Graph graph = new();
    private readonly BoundModel bound;
    private readonly Model model;
    private readonly Timeline timeline;
    private readonly IObserver observer;
    private readonly Scope constant;
    private readonly Scope? projected;
    private readonly DelayMemory memory;
    private readonly Node[] own;
    private readonly IStepper[] steppers;
    private readonly Node[] goesOn;

    // For each of the observer's series, the stepper that has its delay.
    private readonly int[] stepperOf;

    // Each stepper's equations at the start, whose draws its initial states, events and row 0 share.
    private readonly Equations[] atStart;
    private readonly bool isRandom;
    private int slotCount;

    private RecurrenceBuilder(BoundModel bound, Timeline timeline, IObserver observer, ParameterChanges? changes, bool isRandom)
    {
        this.isRandom = isRandom;
        this.bound = bound;
        this.timeline = timeline;
        this.observer = observer;
        model = bound.Model;
        var fitted = new Scope(graph, bound);
        constant = changes is { HoldFromStart: true } ? fitted.Under(changes) : fitted;
        projected = changes is { HoldFromStart: false } ? fitted.Under(changes) : null;
        memory = new(graph, bound, timeline, constant, projected);

        Node[] delays = [.. observer.Series.Select(series => series.Delay is null ? graph.Zero : constant.Of(series.Delay))];
        Node[] distinct = delays.Length == 0 ? [graph.Zero] : [.. delays.Distinct()];
        stepperOf = Array.ConvertAll(delays, delay => Array.IndexOf(distinct, delay));
        own = Allocate(observer.Slots);
        steppers = [.. distinct.Select(StepperFor)];
        atStart = Array.ConvertAll(steppers, stepper => stepper.Equations.During(stepper.UsualStep));
        goesOn = Allocate(timeline.IsAdaptive ? 1 : 0);
    }

    /// <summary>For a random model this gives its means: the same steps, with each draw at its mean.</summary>
    public static Recurrence Build(BoundModel bound, Timeline timeline, IObserver observer, ParameterChanges? changes = null) =>
        new RecurrenceBuilder(bound, timeline, observer, changes, isRandom: false).Build().WithoutUnusedSlots();

    /// <summary>A random model with its draws, which stand in its first values, its step and its row's end. It has no warm-up.</summary>
    /// <inheritdoc cref="Build(BoundModel, Timeline, IObserver, ParameterChanges)"/>
    public static Recurrence BuildRandom(BoundModel bound, Timeline timeline, IObserver observer, ParameterChanges? changes = null)
    {
        var built = new RecurrenceBuilder(bound, timeline, observer, changes, isRandom: true).Build().WithoutUnusedSlots();
        Node[] Guarded(IReadOnlyList<Node> values) => UnusedDraws.Guard(built.Graph, values);
        var atStart = Guarded([.. built.Initial, .. built.Constraints.Select(constraint => constraint.Value)]);
        var constrained = built.Constraints.Zip(atStart[built.Initial.Count..]);
        return built with
        {
            Initial = atStart[..built.Initial.Count],
            Main = built.Main with { Step = Guarded(built.Main.Step), RowEnd = Guarded(built.Main.RowEnd) },
            Constraints = [.. constrained.Select(pair => Limit(built.Graph, pair.First.Subject, pair.Second, pair.First.Bound))],
        };
    }

    private Node[] Allocate(int count) => [.. Enumerable.Range(0, count).Select(_ => graph.Leaf(Source.Slot, slotCount++))];

    private IStepper StepperFor(Node delay, int index)
    {
        Series[] flows = [.. observer.Series.Where((series, i) => series.IsFlow && stepperOf[i] == index).Distinct()];
        var equations = new Equations(graph, bound, constant, projected, delay, flows, memory) { IsRandom = isRandom };
        return timeline.IsAdaptive
            ? new AdaptiveStepper(equations, timeline, Allocate)
            : new FixedStepper(equations, timeline, Allocate);
    }

    private Recurrence Build()
    {
        var warmUp = model.WarmUp is null ? graph.Zero : constant.Of(model.WarmUp);
        var start = atStart[0].AtStart(graph.Subtract(graph.Zero, warmUp));
        Node[] initial = [.. Enumerable.Range(0, model.Initials.Count).Select(start.State)];
        Node[][] started = [.. steppers.Zip(atStart, (stepper, equations) => Start(stepper, equations, initial, warmUp))];
        var ownAtStart = ObserveStep(Zeros(own), started[0], atStart[0].Draws, Period.Origin);
        return new()
        {
            Graph = graph,
            Slots = [.. own, .. steppers.SelectMany(stepper => stepper.Slots), .. goesOn],
            Tries = steppers.Select(stepper => stepper.Tries).OfType<Node>().FirstOrDefault(),
            Results = observer.Results,
            Controls = [.. steppers.SelectMany(stepper => stepper.Controls), .. goesOn],
            Initial = Join(model.WarmUp is null ? Observe(ownAtStart, started, Period.Origin) : ownAtStart, started, Zeros(goesOn)),
            WarmUp = model.WarmUp is null ? null : LoopOf(Period.WarmUp, warmUp),
            Main = LoopOf(Period.Steps, warmUp),
            FusesLongSums = !FirstRelease.CouldRun(model),
            Constraints = [.. Constraints(initial, warmUp)],
            Values = [.. Enumerable.Range(0, model.Parameters.Count).Select((projected ?? constant).Parameter)],
        };
    }

    private Node[] Start(IStepper stepper, Equations equations, Node[] initial, Node warmUp)
    {
        var lead = graph.Subtract(warmUp, equations.Delay);
        Node[] states = [.. initial, .. Enumerable.Range(0, memory.Length).Select(_ => graph.Zero)];
        return stepper.Start(EventJumps.AtStart(equations, states, graph.Subtract(graph.Zero, lead)), lead);
    }

    private Loop LoopOf(Period period, Node warmUp)
    {
        Node IsLive() => graph.Less(own[0], graph.Constant(double.PositiveInfinity));

        var steps = Array.ConvertAll(steppers, stepper => stepper.Step(period, graph.Subtract(warmUp, stepper.Equations.Delay), IsLive));
        var stepped = Array.ConvertAll(steps, step => step.Slots);
        var unchanged = Array.ConvertAll(steppers, stepper => stepper.Slots);
        var ownAfterStep = ObserveStep(own, stepped[0], steps[0].Draws, period);
        if (period == Period.Steps && !timeline.IsAdaptive && timeline.StepsPerRow == 1)
        {
            // The row's one step observes too, so that a flow needs no slot for its amount.
            return new(1, Join(Observe(ownAfterStep, stepped, period), stepped, []), Join(own, unchanged, []));
        }

        var isWarmUp = period == Period.WarmUp;
        Node[] before = isWarmUp ? [timeline.IsAdaptive ? own[0] : graph.Zero, .. Zeros(own[1..])] : own;
        var observed = Observe(before, unchanged, isWarmUp ? Period.Origin : period);
        var rowEnd = Join(observed, steppers.Select(stepper => stepper.AfterRow()), goesOn);
        var stepCount = isWarmUp ? timeline.WarmUpSteps : timeline.StepsPerRow;
        if (!timeline.IsAdaptive)
        {
            return new(stepCount, Join(ownAfterStep, stepped, []), rowEnd);
        }

        var loss = own[0];
        var unfinished = graph.Zero;
        foreach (var step in steps)
        {
            loss = graph.If(step.IsStalled!, graph.Constant(double.NaN), loss);
            loss = graph.If(step.IsExhausted!, graph.Constant(double.PositiveInfinity), loss);
            unfinished = graph.Add(unfinished, step.IsUnfinished!);
        }

        return new(stepCount, Join([loss, .. own[1..]], stepped, [unfinished]), rowEnd) { RepeatsWhile = goesOn[0] };
    }

    /// <param name="slots">Those of a random model's one stepper, after a step or at time 0.</param>
    private Node[] ObserveStep(Node[] before, Node[] slots, DrawSet? draws, Period period)
    {
        if (observer is not IStepObserver ofSteps)
        {
            return before;
        }

        var equations = period == Period.Origin ? atStart[0] : steppers[0].AtRow(slots);
        var scope = equations.At(ClockAtEnd(period), period, slots[..equations.StateCount]);
        return ofSteps.ObserveStep(graph, before, scope, draws!.Unrounded);
    }

    private Node ClockAtEnd(Period period) => period == Period.Origin ? graph.Zero : graph.Leaf(Source.Clock, (int)Stage.End, Period.Steps);

    /// <param name="slots">Each stepper's, at the end of a row or at time 0.</param>
    private Node[] Observe(Node[] before, Node[][] slots, Period period)
    {
        var stateCount = steppers[0].Equations.StateCount;
        var clock = ClockAtEnd(period);
        var equations = period == Period.Origin ? atStart : steppers.Zip(slots, (stepper, own) => stepper.AtRow(own));
        Scope[] scopes = [.. equations.Zip(slots, (one, own) => one.At(clock, period, own[..stateCount]))];

        SeriesValue Read(Series series, int index)
        {
            var stepper = stepperOf[index];
            var scope = scopes[stepper];
            if (series.IsFlow && period != Period.Origin)
            {
                return new(slots[stepper][stateCount + steppers[stepper].Equations.Flows.ToList().IndexOf(series)], scope);
            }

            return new(scope.Of(series.Initial ?? series.Value), scope);
        }

        return observer.Observe(graph, before, [.. observer.Series.Select(Read)], period);
    }

    private IEnumerable<Constraint> Constraints(Node[] initial, Node warmUp)
    {
        var notNegative = new Bound(Operation.GreaterOrEqual, 0);
        Constraint Make(string subject, Node value, Bound limit) => Limit(graph, subject, value, limit);

        foreach (var (index, parameter) in model.Parameters.Index().Where(parameter => !bound.IsDisplaced[parameter.Index]))
        {
            foreach (var limit in parameter.Bounds())
            {
                yield return Make(parameter.Name, constant.Parameter(index), limit);
            }
        }

        foreach (var (state, value) in model.Definition.States.Zip(initial).Where(state => !state.First.CanBeNegative))
        {
            yield return Make($"the initial {state.Name}", value, notNegative);
        }

        yield return Make("the warm-up", warmUp, notNegative);
        foreach (var output in model.Outputs.Where(output => output.Delay is not null))
        {
            yield return Make(
                $"the warm-up less the delay of {output.Name}", graph.Subtract(warmUp, constant.Of(output.Delay!)), notNegative);
        }

        foreach (var (subject, value, limit) in DelayMemory.Requirements(graph, bound, constant))
        {
            yield return Make(subject, value, limit);
        }

        // A fixed step applies an event once at most.
        var period = timeline.IsAdaptive
            ? new Bound(Operation.Greater, 0)
            : new Bound(Operation.GreaterOrEqual, model.Definition.LongestStep);
        foreach (var jump in model.Events.Where(jump => jump.Every is not null))
        {
            yield return Make($"the time between repeats of {jump.Name}", (projected ?? constant).Of(jump.Every!), period);
        }
    }

    private static Constraint Limit(Graph graph, string subject, Node value, Bound limit) =>
        new(subject, value, limit, graph.Apply(limit.Comparison, value, graph.Constant(limit.Limit)));

    private static Node[] Join(Node[] first, IEnumerable<Node[]> middle, Node[] last) =>
        [.. first, .. middle.SelectMany(slots => slots), .. last];

    private Node[] Zeros(Node[] like) => [.. like.Select(_ => graph.Zero)];
}
