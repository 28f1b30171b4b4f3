using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>
/// Reads the formulas of a model's entries, numbers their draws and collects their delays. A plan counts its formulas against the limits at
/// once, and writes them out when it is called.
/// </summary>
internal sealed class EntryReader(ModelDefinition definition, IReadOnlyDictionary<string, Symbol> symbols, FormulaReader reader)
{
    private readonly DelayCollector delays = new();

    /// <summary>How many have been numbered so far.</summary>
    public int Draws { get; private set; }

    public IReadOnlyList<ModelDelay> Delays => delays.Delays;

    public Func<Formula> Plan(string text, JobPart part, (string Name, string? Array) entry, string? key) =>
        Plan(text, new JobPlace(part, entry.Array ?? entry.Name, key), entry);

    public Func<Formula> Plan(string text, JobPlace place, params (string Name, string? Array)[] owners)
    {
        var write = reader.Plan(text, place, owners);
        return () => delays.Extract(WithDrawsNumbered(write(), owners[0].Name), owners[0].Name);
    }

    public Formula WithDrawsNumbered(Formula formula, string? owner)
    {
        Term Numbered(Term term) => term is Term.Draw draw ? draw with { Serial = Draws++, Owner = owner ?? draw.Owner } : term;
        return formula.Draws.Any() ? formula with { Terms = [.. formula.Terms.Select(Numbered)] } : formula;
    }

    public Func<ModelTransition> Plan(Transition transition)
    {
        var entry = (transition.Name, transition.Array);
        var rate = Plan(transition.Rate, JobPart.Transition, entry, "rate");
        var from = PlanIfAny(transition.From, JobPart.Transition, entry, "from");
        var to = PlanIfAny(transition.To, JobPart.Transition, entry, "to");

        // An element may be switched off where its end would be out of range, as ageing is in the last group.
        return () => rate() is var bound && transition.Array is not null && bound.Terms is [Term.Number { Value: 0 }]
            ? new(transition.Name, null, null, bound)
            : new(transition.Name, StateIn(from?.Invoke()), StateIn(to?.Invoke()), bound);
    }

    public Func<Formula>? PlanIfAny(string? text, JobPart part, (string Name, string? Array) entry, string key) =>
        text is null ? null : Plan(text, part, entry, key);

    public Func<Series> Plan(Output output)
    {
        var entry = (output.Name, output.Array);
        var value = Plan(output.Value, JobPart.Output, entry, "value");
        var initial = PlanIfAny(output.Initial, JobPart.Output, entry, "initial");
        var delay = PlanIfAny(output.Delay, JobPart.Output, entry, "delay");
        return () => new(output.Name, value(), initial?.Invoke(), delay?.Invoke());
    }

    public Func<ModelEvent> Plan(Jump jump)
    {
        var entry = (jump.Name, jump.Array);
        (int State, Func<Formula> Write) PlanChange(StateJump change)
        {
            var place = new JobPlace(JobPart.Event, jump.Array ?? jump.Name, change.Array ?? change.State);
            return (RequireState(change.State, place), Plan(change.Change, place, entry, (change.State, change.Array)));
        }

        var at = Plan(jump.At, JobPart.Event, entry, "at");
        var every = PlanIfAny(jump.Every, JobPart.Event, entry, "every");
        var changes = jump.Changes.Select(PlanChange).ToList();
        return () => new(jump.Name, at(), every?.Invoke(), [.. changes.Select(change => (change.State, change.Write()))]);
    }

    private string? StateIn(Formula? end) => end?.Terms switch
    {
        null => null,
        [Term.Name name] => definition.States[RequireState(name.Text, end.Place with { Offset = name.Offset })].Name,
        _ => throw new JobException(end.Place, $"'{end.Place.Key}' must name one state. For several, write a transition for each."),
    };

    private int RequireState(string name, JobPlace place)
    {
        if (symbols.GetValueOrDefault(name) is { Kind: SymbolKind.State, Index: var index })
        {
            return index;
        }

        var suggestion = definition.States.FirstOrDefault(one => ElementName.ArrayOf(one.Name) == name) is { } array
            ? $" It is an array: write \"{array.Array}\"."
            : Suggestion.For(name, definition.States.Select(one => one.Name));
        throw new JobException(place, $"The model has no state '{name}'.{suggestion}");
    }
}
