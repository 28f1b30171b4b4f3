using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Finds the changes of a projection that have no effect, or only part of one, since all before it stays as fitted.</summary>
internal sealed class LostChanges
{
    private const int MostTimesTried = 1_000;

    private readonly RegionDraft fit;
    private readonly Model model;
    private readonly ProjectedCurves projected;
    private readonly double from;
    private readonly double until;
    private readonly double[] fitted;

    // The rates and outputs, the events, what is worked out once at the start, and all that these are made from.
    private readonly Node[] running;
    private readonly (Node At, Node Every, Node[] Amounts)[] events;
    private readonly (string Name, Node Value)[] setAtStart;
    private readonly List<Node> nodes;

    public LostChanges(RegionDraft fit, ProjectedCurves projected)
    {
        (this.fit, this.projected, model) = (fit, projected, fit.Plan.Model);
        var inputs = CurveRows.OfProjection(fit.Region, projected.Projection)!;
        (from, until) = (inputs.SwitchTime, inputs.TimeOf(inputs.Rows));
        fitted = fit.Region.Free.Kernels.ParametersAt(inputs, fit.Point);

        var graph = new Graph();
        var bound = fit.Region.Free.Kernels.Bound;
        var changed = projected.Changes.Select(change => model.FindParameter(change.Parameter)).ToHashSet();
        Node? Given(int parameter) =>
            changed.Contains(parameter) || bound.FormulaOf(parameter) is null ? graph.Leaf(Source.Parameter, parameter) : null;

        Node[] states = [.. model.Changes.Select((_, state) => graph.Leaf(Source.Slot, state))];
        var time = graph.Leaf(Source.Clock);
        Node[] delayed = [.. model.Delays.Select((_, delay) => graph.Leaf(Source.Slot, states.Length + delay))];
        var plain = new Scope(graph, bound) { Time = time, States = states, Delayed = delayed, Override = Given };
        var warmUp = model.WarmUp is null ? graph.Zero : plain.Of(model.WarmUp);
        var start = new Scope(graph, bound) { Time = graph.Negate(warmUp), Override = Given };

        // A state that changes at a fixed rate, and never by an event, is a clock.
        var jumping = model.Events.SelectMany(jump => jump.Changes).Select(change => change.State).ToHashSet();
        Node AsClock(Node slot, int state) =>
            plain.Of(model.Changes[state]) is { Constant: not (null or 0) } rate && !jumping.Contains(state)
                ? graph.Add(start.Of(model.Initials[state]), graph.Multiply(rate, graph.Add(time, warmUp)))
                : slot;

        var during = new Scope(graph, bound) { Time = time, States = [.. states.Select(AsClock)], Delayed = delayed, Override = Given };
        var ofDelays = model.Delays.SelectMany(delay => delay.Arguments.Append(delay.Flow));
        var observed = fit.Region.ObservedSeries.Select(series => fit.Plan.Series[series]).ToList();
        var outputs = model.Outputs.Concat(observed.Select(series => series.Expected)).Select(output => output.Value);
        Formula[] formulas = [.. model.Changes, .. outputs, .. ofDelays];

        // Only a random model's paths draw their new counts with the projection's own noise.
        var noises = observed.Where(series => model.IsRandom && series.Noise is not null)
            .Select(series => during.Of(series.Noise!, during.Of(series.Output.Value)));
        running = [.. formulas.Concat(ArgumentsOfDraws(formulas)).Select(during.Of), .. noises];
        events =
        [
            .. model.Events.Select(jump => (
                during.Of(jump.At),
                jump.Every is null ? graph.Zero : during.Of(jump.Every),
                AmountsOf(jump).Concat(ArgumentsOfDraws(AmountsOf(jump))).Select(during.Of).ToArray())),
        ];
        setAtStart =
        [
            ("the warm-up", warmUp),
            .. model.Definition.States.Zip(model.Initials, (state, initial) => ($"the initial {state.Name}", start.Of(initial))),
            .. model.Outputs.Where(one => one.Delay is not null).Select(one => ($"the delay of {one.Name}", start.Of(one.Delay!))),
        ];
        var ofEvents = events.SelectMany(jump => jump.Amounts.Append(jump.At).Append(jump.Every));
        nodes = Node.Reach([.. running, .. ofEvents, .. setAtStart.Select(one => one.Value)]);
    }

    private static IEnumerable<Formula> AmountsOf(ModelEvent jump) => jump.Changes.Select(change => change.Change);

    /// <summary>A draw stands for its mean here, which hides what sets its spread.</summary>
    private IEnumerable<Formula> ArgumentsOfDraws(IEnumerable<Formula> formulas) =>
        from formula in formulas.Concat(model.LetsOf(formulas).Select(place => model.Lets[place]))
        from term in formula.Terms.Index()
        where term.Item is Term.Draw { Transitions.Count: 0 }
        from argument in formula.PartEndingAt(term.Index).Operands
        select argument;

    /// <summary>A warning's words for each such change.</summary>
    public IEnumerable<string> Find()
    {
        var (none, all) = (Under([]), Under(projected.Changes));
        var moved = projected.Changes.Where(change => change.Value != fitted[model.FindParameter(change.Parameter)]).ToList();

        // An array's elements are taken together, since there may be thousands.
        foreach (var changes in moved.GroupBy(change => ElementName.ArrayOf(change.Parameter)))
        {
            var others = Under(moved.Except(changes));

            // Two changes may each make the other needless, as two factors of 0 do.
            var acts = Acts(others, all) || Acts(none, Under(changes));
            var differing = others.Differences(nodes, all);
            string[] atStart = [.. setAtStart.Where(one => differing.Contains(one.Value)).Select(one => one.Name).Take(3)];
            var cause = (atStart, FirstMoved(none, others, all) ?? FirstCurvedSwitchMoved(others, all)) switch
            {
                ([_, ..], _) => $"a projection leaves {string.Join(" and ", atStart)} as fitted",
                (_, { } moment) => $"it matters {When(moment)}, but the projection only begins {When(from)}. "
                    + $"{FatesOfEvents(none, others, all).FirstOrDefault()}Begin it sooner",
                _ when !acts => $"nothing depends on it between the projection's start, {When(from)}, and its end",
                _ => null,
            };
            if (cause is not null)
            {
                var name = changes.ToList() is [var only] ? only.Parameter : changes.Key;
                var effect = acts ? "only part of its effect" : "no effect";
                yield return $"In the projection '{projected.Projection.Name}', the change of {name} has {effect}: {cause}.";
            }
        }
    }

    private LinearParts Under(IEnumerable<AxisValue> changes)
    {
        double[] values = [.. fitted];
        foreach (var (parameter, value) in changes)
        {
            values[model.FindParameter(parameter)] = value;
        }

        // In continuous time, a rate at the first instant alone changes nothing.
        return new(nodes, values, model.IsContinuous ? from + 1e-9 * (until - from) : Math.Ceiling(from - 1e-9), until);
    }

    /// <summary>Whether two sets of values may give different curves in the projection's span.</summary>
    private bool Acts(LinearParts one, LinearParts other)
    {
        var differing = one.Differences(nodes, other);
        bool Occurs(LinearParts parts, Node first, Node period)
        {
            var (at, every) = (parts.ConstantOf(first), parts.ConstantOf(period));
            return !(at > until || (at < from && every == 0));
        }

        return running.Any(differing.Contains) || events.Any(jump =>
            (Occurs(one, jump.At, jump.Every) || Occurs(other, jump.At, jump.Every))
            && jump.Amounts.Append(jump.At).Append(jump.Every).Any(differing.Contains));
    }

    /// <summary>The first time before the projection to which or from which a change moves a switch, a pulse or an event.</summary>
    /// <param name="others">With every change but the one in question.</param>
    private double? FirstMoved(LinearParts none, LinearParts others, LinearParts all)
    {
        IEnumerable<double?> Moments(LinearParts parts) =>
            nodes.Select(node => parts.MomentOf(node, !model.IsContinuous)).Concat(events.Select(jump => parts.ConstantOf(jump.At)));
        static bool AreApart(double? a, double? b) => a is { } x && b is { } y && Math.Abs(x - y) > 1e-9 * (Math.Abs(x) + Math.Abs(y));

        var start = -none.ConstantOf(setAtStart[0].Value) ?? 0;
        return Moments(none).Zip(Moments(others), Moments(all))
            .Where(times => AreApart(times.First, times.Third) && AreApart(times.Second, times.Third))
            .Where(times => times.First >= start || times.Third >= start)
            .Select(times => (double?)Math.Max(start, Math.Min(times.First!.Value, times.Third!.Value)))
            .Where(time => time < from && AreApart(time, from))
            .Min();
    }

    /// <summary>The same for switches such as <c>floor(t / 7) == week</c>, which are tried at evenly spaced times.</summary>
    private double? FirstCurvedSwitchMoved(LinearParts others, LinearParts all)
    {
        var step = model.IsContinuous ? from / MostTimesTried : Math.Max(1, Math.Ceiling(from / MostTimesTried));
        var times = Enumerable.Range(0, MostTimesTried).Select(i => i * step).TakeWhile(time => time < from);
        var differing = others.Differences(nodes, all);
        return LinearParts.FirstDifference(nodes.FindAll(node => differing.Contains(node) && all.IsCurvedSwitch(node)), others, all, times);
    }

    /// <summary>A sentence for each single event that a change moves across the projection's start.</summary>
    private IEnumerable<string> FatesOfEvents(LinearParts none, LinearParts others, LinearParts all)
    {
        var start = -none.ConstantOf(setAtStart[0].Value) ?? 0;
        foreach (var (jump, (at, _, _)) in model.Events.Zip(events).Where(one => one.First.Every is null))
        {
            if (none.ConstantOf(at) is not { } old || all.ConstantOf(at) is not { } moved || others.ConstantOf(at) == moved)
            {
                continue;
            }

            if (old >= from && moved < from)
            {
                yield return $"So the event {jump.Name} is lost: it takes place neither {When(moved)} nor {When(old)}. ";
            }
            else if (old >= start && old < from && moved >= from && moved <= until)
            {
                yield return $"So the event {jump.Name} takes place twice, {When(old)} and {When(moved)}. ";
            }
        }
    }

    private string When(double time) => fit.Region.Inputs.When(time);
}
