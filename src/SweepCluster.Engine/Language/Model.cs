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

    public Model(ModelDefinition definition)
    {
        Definition = definition;
        Defaults = [.. definition.Parameters.Select(p => ParseIfAny(p.Default, new(JobPart.Parameter, p.Name, "default")))];
        Lets = [.. definition.Lets.Select(let => FormulaParser.Parse(let.Formula, new(JobPart.Let, let.Name)))];
        Initials = [.. definition.States.Select(s => FormulaParser.Parse(s.Initial, new(JobPart.State, s.Name, "initial")))];
        Changes = [.. definition.States.Select(s => FormulaParser.Parse(s.Change, new(JobPart.State, s.Name, "change")))];
        WarmUp = ParseIfAny(definition.WarmUp, new(JobPart.Model, Key: "warm_up"));
        Series =
        [
            .. definition.States.Select(s => new Series(s.Name, new([new Term.Name(s.Name, 0)], new(JobPart.State, s.Name)))),
            .. definition.Outputs.Select(o => new Series(
                o.Name,
                FormulaParser.Parse(o.Value, new(JobPart.Output, o.Name, "value")),
                ParseIfAny(o.Initial, new(JobPart.Output, o.Name, "initial")),
                ParseIfAny(o.Delay, new(JobPart.Output, o.Name, "delay")))),
        ];

        Declare(SymbolKind.Time, [Time]);
        Declare(SymbolKind.Pi, [Pi]);
        Declare(SymbolKind.FirstCount, [FirstCount]);
        Declare(SymbolKind.Parameter, definition.Parameters.Select(parameter => parameter.Name));
        Declare(SymbolKind.Input, definition.Inputs.Select(input => input.Name));
        Declare(SymbolKind.Let, definition.Lets.Select(let => let.Name));
        Declare(SymbolKind.State, definition.States.Select(state => state.Name));
        Events = [.. definition.Events.Select(Read)];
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

    private static Formula? ParseIfAny(string? text, JobPlace place) => text is null ? null : FormulaParser.Parse(text, place);

    private ModelEvent Read(Jump jump)
    {
        var place = new JobPlace(JobPart.Event, jump.Name);
        (int, Formula) ReadChange(StateJump change)
        {
            if (!symbols.TryGetValue(change.State, out var symbol) || symbol.Kind != SymbolKind.State)
            {
                var suggestion = Suggestion.For(change.State, Definition.States.Select(state => state.Name));
                throw new JobException(place with { Key = change.State }, $"The model has no state '{change.State}'.{suggestion}");
            }

            return (symbol.Index, FormulaParser.Parse(change.Change, place with { Key = change.State }));
        }

        return new(
            jump.Name,
            FormulaParser.Parse(jump.At, place with { Key = "at" }),
            ParseIfAny(jump.Every, place with { Key = "every" }),
            [.. jump.Changes.Select(ReadChange)]);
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
