using System.Xml.Linq;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Petab.Sbml.SbmlFile;

namespace SweepCluster.Inputs.Petab.Sbml;

/// <summary>Reads the events that take place when the time passes a value.</summary>
internal sealed class EventReader(SbmlFile file, MathReader math, OrderedDictionary<string, Quantity> quantities)
{
    private const double Never = -1;

    public List<TimedEvent> Read()
    {
        List<XElement> all = [.. List(file.Model, "listOfEvents")];
        return all.Count <= Limits.Events
            ? [.. all.Select(Read).Where(one => one.Values.Count > 0)]
            : throw file.Error(all[Limits.Events], $"A model may have {Limits.Events} events at most.");
    }

    private Expr? Resolve(string id) => Ids.IsId(id) && quantities.ContainsKey(id) ? new Expr.Name(id) : null;

    private TimedEvent Read(XElement element, int index)
    {
        var id = Attribute(element, "id") is null ? $"event.{index + 1}" : file.Id(element);
        if (Child(element, "delay") is { } delay && math.Read(delay, Resolve).Fold() is not Expr.Number { Value: 0 })
        {
            throw file.Error(delay, $"Delays are not supported. Add that of the event '{id}' to the time in its trigger.");
        }

        var trigger = Child(element, "trigger") ?? throw file.Error(element, $"The event '{id}' has no trigger.");
        List<(string Id, Expr Value)> values = [.. List(element, "listOfEventAssignments").Select(Assignment)];
        if (values.DistinctBy(value => value.Id).Count() < values.Count)
        {
            throw file.Error(element, $"The event '{id}' sets a variable twice.");
        }

        var (at, isStrict) = TimeOf(trigger, id);
        var priority = Child(element, "priority");
        return new(id, file.Place(trigger), at, isStrict, values)
        {
            Priority = priority is null || Child(priority, "math") is null ? null : math.Read(priority, Resolve),
            UsesValuesFromTriggerTime = file.Flag(element, "useValuesFromTriggerTime", otherwise: true),
        };
    }

    private (Expr At, bool IsStrict) TimeOf(XElement trigger, string id)
    {
        var (at, isStrict) = math.Read(trigger, Resolve) switch
        {
            Expr.Call { Operation: Operation.Greater or Operation.GreaterOrEqual, Arguments: [var time, var limit] } call
                when time == Expr.Time => (limit, call.Operation == Operation.Greater),
            Expr.Call { Operation: Operation.Less or Operation.LessOrEqual, Arguments: [var limit, var time] } call
                when time == Expr.Time => (limit, call.Operation == Operation.Less),
            _ => throw file.Error(
                trigger,
                $"The event '{id}' needs the trigger time >= T or time > T, with a constant T. "
                + "Events that depend on a state are not supported, so none can set off another."),
        };

        // A trigger that holds at the start fires there only if it counts as false before.
        var fired = file.Flag(trigger, "initialValue", otherwise: true)
            ? Expr.Of(Operation.If, Expr.Of(isStrict ? Operation.GreaterOrEqual : Operation.Greater, at, 0), at, Never)
            : Expr.Of(Operation.Max, at, 0);
        return (fired.Fold(), isStrict);
    }

    private (string Id, Expr Value) Assignment(XElement assignment)
    {
        var id = file.Id(assignment, "variable");
        var target = quantities.GetValueOrDefault(id) ?? throw file.Error(assignment, $"The model has no id '{id}'.");
        if (target.Kind == QuantityKind.Compartment || target.Rule is not null)
        {
            throw file.Error(assignment, $"An event cannot set '{id}', which is a compartment or has an assignment rule.");
        }

        target.IsSetByEvent = true;
        return (id, math.Read(assignment, Resolve));
    }
}
