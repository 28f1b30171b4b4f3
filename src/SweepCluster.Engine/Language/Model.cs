using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>A model with its formulas parsed. <see cref="ModelChecker"/> makes it, so every name resolves and none is circular.</summary>
internal sealed class Model
{
    public const string Time = "t";
    public const string Pi = "pi";
    public const string FirstCount = "first_count";

    private readonly Dictionary<string, Symbol> symbols = [];
    private readonly FormulaReader reader;

    /// <param name="definition">With an entry for each element of an array.</param>
    public Model(ModelDefinition definition)
    {
        Definition = definition;
        reader = new(ArrayNames.OfValues(definition));
        Declare(SymbolKind.Time, [Time]);
        Declare(SymbolKind.Pi, [Pi]);
        Declare(SymbolKind.FirstCount, [FirstCount]);
        Declare(SymbolKind.Parameter, definition.Parameters.Select(parameter => parameter.Name));
        Declare(SymbolKind.Input, definition.Inputs.Select(input => input.Name));
        Declare(SymbolKind.Let, definition.Lets.Select(let => let.Name));
        Declare(SymbolKind.State, definition.States.Select(state => state.Name));

        // Every formula is counted before any is written out, so that a model that is too large costs no memory.
        var defaults = definition.Parameters.Select(p => PlanIfAny(p.Default, JobPart.Parameter, (p.Name, p.Array), "default")).ToList();
        var lets = definition.Lets.Select(let => Plan(let.Formula, JobPart.Let, (let.Name, let.Array), null)).ToList();
        var initials = definition.States.Select(s => Plan(s.Initial, JobPart.State, (s.Name, s.Array), "initial")).ToList();
        var changes = definition.States.Select(s => Plan(s.Change, JobPart.State, (s.Name, s.Array), "change")).ToList();
        var warmUp = definition.WarmUp is null ? null : reader.Plan(definition.WarmUp, new(JobPart.Model, Key: "warm_up"));
        var outputs = definition.Outputs.Select(Plan).ToList();
        var events = definition.Events.Select(Plan).ToList();

        Defaults = [.. defaults.Select(write => write?.Invoke())];
        Lets = [.. lets.Select(write => write())];
        Initials = [.. initials.Select(write => write())];
        Changes = [.. changes.Select(write => write())];
        WarmUp = warmUp?.Invoke();
        Events = [.. events.Select(write => write())];
        Series =
        [
            .. definition.States.Select(s => new Series(s.Name, new([new Term.Name(s.Name, 0)], new(JobPart.State, s.Array ?? s.Name)))),
            .. outputs.Select(write => write()),
        ];
    }

    public ModelDefinition Definition { get; }

    public IReadOnlyList<Parameter> Parameters => Definition.Parameters;

    public bool IsContinuous => Definition.Time == TimeKind.Continuous;

    public IReadOnlyDictionary<string, Symbol> Symbols => symbols;

    public IReadOnlyList<Formula?> Defaults { get; }

    public IReadOnlyList<Formula> Lets { get; }

    public IReadOnlyList<Formula> Initials { get; }

    public IReadOnlyList<Formula> Changes { get; }

    public Formula? WarmUp { get; }

    public IReadOnlyList<ModelEvent> Events { get; }

    /// <summary>Every state, then every output.</summary>
    public IReadOnlyList<Series> Series { get; }

    public IEnumerable<Series> Outputs => Series.Skip(Initials.Count);

    /// <summary>The formulas that no spec can replace.</summary>
    public IEnumerable<Formula> Equations =>
        Lets.Concat(Initials).Concat(Changes).Concat(Outputs.SelectMany(o => new[] { o.Value, o.Initial, o.Delay })).Append(WarmUp)
            .Concat(Events.SelectMany(jump => jump.Changes.Select(change => change.Change).Append(jump.At).Append(jump.Every)))
            .OfType<Formula>();

    public Series? FindSeries(string? name) => Series.FirstOrDefault(series => series.Name == name);

    /// <summary>A parameter's place in the model's order, or -1.</summary>
    public int FindParameter(string name) =>
        symbols.TryGetValue(name, out var symbol) && symbol.Kind == SymbolKind.Parameter ? symbol.Index : -1;

    /// <exception cref="JobException">At <paramref name="place"/>, if the model has no such parameter.</exception>
    public int RequireParameter(string name, JobPlace place) => FindParameter(name) is >= 0 and var index
        ? index
        : throw new JobException(
            place, $"The model has no parameter '{name}'.{Suggestion.For(name, Parameters.Select(parameter => parameter.Name))}");

    /// <inheritdoc cref="FormulaReader.Read"/>
    public Formula Parse(string text, JobPlace place, string? parameter = null) => reader.Read(text, place, parameter);

    private Func<Formula> Plan(string text, JobPart part, (string Name, string? Array) entry, string? key) =>
        reader.Plan(text, new(part, entry.Array ?? entry.Name, key), entry);

    private Func<Formula>? PlanIfAny(string? text, JobPart part, (string Name, string? Array) entry, string key) =>
        text is null ? null : Plan(text, part, entry, key);

    private Func<Series> Plan(Output output)
    {
        var entry = (output.Name, output.Array);
        var value = Plan(output.Value, JobPart.Output, entry, "value");
        var initial = PlanIfAny(output.Initial, JobPart.Output, entry, "initial");
        var delay = PlanIfAny(output.Delay, JobPart.Output, entry, "delay");
        return () => new(output.Name, value(), initial?.Invoke(), delay?.Invoke());
    }

    private Func<ModelEvent> Plan(Jump jump)
    {
        var entry = (jump.Name, jump.Array);
        (int State, Func<Formula> Write) PlanChange(StateJump change)
        {
            var place = new JobPlace(JobPart.Event, jump.Array ?? jump.Name, change.Array ?? change.State);
            if (!symbols.TryGetValue(change.State, out var symbol) || symbol.Kind != SymbolKind.State)
            {
                var suggestion = Definition.States.FirstOrDefault(one => ElementName.ArrayOf(one.Name) == change.State) is { } array
                    ? $" It is an array: write \"{array.Array}\"."
                    : Suggestion.For(change.State, Definition.States.Select(one => one.Name));
                throw new JobException(place, $"The model has no state '{change.State}'.{suggestion}");
            }

            return (symbol.Index, reader.Plan(change.Change, place, entry, (change.State, change.Array)));
        }

        var at = Plan(jump.At, JobPart.Event, entry, "at");
        var every = PlanIfAny(jump.Every, JobPart.Event, entry, "every");
        var changes = jump.Changes.Select(PlanChange).ToList();
        return () => new(jump.Name, at(), every?.Invoke(), [.. changes.Select(change => (change.State, change.Write()))]);
    }

    private void Declare(SymbolKind kind, IEnumerable<string> names)
    {
        foreach (var (index, name) in names.Index())
        {
            symbols.Add(name, new(kind, index));
        }
    }
}

internal enum SymbolKind
{
    Time,
    Pi,
    FirstCount,
    Parameter,
    Input,
    Let,
    State,
}

internal readonly record struct Symbol(SymbolKind Kind, int Index);

/// <summary>A state or an output: something with a value at each time. With an initial value it is a flow.</summary>
internal sealed record Series(string Name, Formula Value, Formula? Initial = null, Formula? Delay = null)
{
    public bool IsFlow => Initial is not null;
}

/// <param name="Changes">What is added to some states, each given by its place in the model.</param>
internal sealed record ModelEvent(string Name, Formula At, Formula? Every, IReadOnlyList<(int State, Formula Change)> Changes);
