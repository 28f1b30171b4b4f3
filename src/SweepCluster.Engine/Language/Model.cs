using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>A model with its formulas parsed. <see cref="ModelChecker"/> makes it, so every name resolves and none is circular.</summary>
internal sealed class Model
{
    public const string Time = "t";
    public const string Pi = "pi";
    public const string FirstCount = "first_count";
    public const string StepLength = "dt";
    public const string Weekday = "weekday";

    private static readonly JobPlace WarmUpPlace = new(JobPart.Model, Key: "warm_up");

    private readonly Dictionary<string, Symbol> symbols = [];
    private readonly FormulaReader reader;
    private readonly EntryReader entries;

    /// <param name="definition">With an entry for each element of an array.</param>
    public Model(ModelDefinition definition)
    {
        Definition = definition;
        reader = new(ArrayNames.OfValues(definition));
        entries = new(definition, symbols, reader);
        Declare(SymbolKind.Time, [Time]);
        Declare(SymbolKind.Pi, [Pi]);
        Declare(SymbolKind.FirstCount, [FirstCount]);
        Declare(SymbolKind.Parameter, definition.Parameters.Select(parameter => parameter.Name));
        Declare(SymbolKind.Input, definition.Inputs.Select(input => input.Name));
        Declare(SymbolKind.Let, definition.Lets.Select(let => let.Name));
        Declare(SymbolKind.State, definition.States.Select(state => state.Name));

        // Every formula is counted before any is written out, so that a model that is too large costs no memory.
        var defaults = definition.Parameters
            .Select(p => entries.PlanIfAny(p.Default, JobPart.Parameter, (p.Name, p.Array), "default")).ToList();
        var lets = definition.Lets.Select(let => entries.Plan(let.Formula, JobPart.Let, (let.Name, let.Array), null)).ToList();
        var initials = definition.States.Select(s => entries.Plan(s.Initial, JobPart.State, (s.Name, s.Array), "initial")).ToList();
        var changes = definition.States
            .Select(s => entries.PlanIfAny(s.Change.Length == 0 ? null : s.Change, JobPart.State, (s.Name, s.Array), "change")).ToList();
        var transitions = definition.Transitions.Select(entries.Plan).ToList();
        var warmUp = definition.WarmUp is null ? null : entries.Plan(definition.WarmUp, WarmUpPlace, ("warm_up", null));
        var outputs = definition.Outputs.Select(entries.Plan).ToList();
        var events = definition.Events.Select(entries.Plan).ToList();

        Defaults = [.. defaults.Select(write => write?.Invoke())];
        List<Formula> written = [.. lets.Select(write => write())];
        Initials = [.. initials.Select(write => write())];
        Formula?[] own = [.. changes.Select(write => write?.Invoke())];
        Transitions = [.. transitions.Select(write => write())];
        WarmUp = warmUp?.Invoke();
        Events = [.. events.Select(write => write())];
        Series =
        [
            .. definition.States.Select(s => new Series(s.Name, new([new Term.Name(s.Name, 0)], new(JobPart.State, s.Array ?? s.Name)))),
            .. outputs.Select(write => write()),
        ];
        HasDraws = entries.Draws > 0;

        Changes = TransitionFlows.Changes(definition.States, own, Transitions, Events);
        IsWhole = FindWhole(own);
        var flows = IsContinuous && !IsRandom
            ? TransitionFlows.AsRates(Transitions)
            : TransitionFlows.AsSteps(Transitions, state => !IsWhole[symbols[state].Index]);
        foreach (var (name, formula) in flows)
        {
            symbols.Add(name, new(SymbolKind.Let, written.Count));
            written.Add(entries.WithDrawsNumbered(formula, owner: null));
        }

        Lets = written;
        symbols.Add(TransitionFlows.StepName, new(SymbolKind.StepLength, 0));
        Declare(SymbolKind.Delayed, Delays.Select(delay => delay.Name));

        // These came after the first release, so a model's own name wins over them.
        foreach (var (name, kind) in new[] { (StepLength, SymbolKind.StepLength), (Weekday, SymbolKind.Weekday) })
        {
            if (!definition.Outputs.Any(output => output.Name == name))
            {
                symbols.TryAdd(name, new(kind, 0));
            }
        }
    }

    public ModelDefinition Definition { get; }

    public IReadOnlyList<Parameter> Parameters => Definition.Parameters;

    public bool IsContinuous => Definition.Time == TimeKind.Continuous;

    /// <summary>Whether it belongs to a random job. It then takes fixed steps, in which its transitions are draws.</summary>
    public bool IsRandom => Definition.RandomStep is not null;

    /// <summary>Whether its file has a draw, so that every job of it is random.</summary>
    public bool HasDraws { get; }

    public IReadOnlyDictionary<string, Symbol> Symbols => symbols;

    public IReadOnlyList<Formula?> Defaults { get; }

    /// <summary>The file's own, and then those that its transitions become.</summary>
    public IReadOnlyList<Formula> Lets { get; }

    public IReadOnlyList<Formula> Initials { get; }

    /// <summary>With the flows of transitions.</summary>
    public IReadOnlyList<Formula> Changes { get; }

    public IReadOnlyList<ModelTransition> Transitions { get; }

    /// <summary>For each state, whether only transitions and events change it. A random run keeps it a whole number.</summary>
    public IReadOnlyList<bool> IsWhole { get; }

    /// <summary>The lets with a draw that a step makes, by their places. The row at its end sees the values that they had in it.</summary>
    public IReadOnlyList<int> DrawnLets => field ??= entries.Draws == 0
        ? []
        : [
            .. LetsOf(Changes.Concat(Flows).Concat(Events.SelectMany(jump => jump.Changes, (_, change) => change.Change)))
                .Where(let => Lets[let].Draws.Any()),
        ];

    /// <summary>The formulas of the outputs that are flows, and those that are delayed.</summary>
    public IEnumerable<Formula> Flows =>
        Outputs.Where(output => output.IsFlow).Select(output => output.Value).Concat(Delays.Select(delay => delay.Flow));

    public IReadOnlyList<ModelDelay> Delays => entries.Delays;

    public IReadOnlyList<DelayGroup> DelayGroups => field ??= DelayGroup.InOrder(this);

    /// <summary>The places at which its formulas interpolate, by the index that they run over.</summary>
    public ILookup<string, Formula> Interpolations => field ??= Equations
        .SelectMany(formula => formula.Terms.Index(), (formula, term) => (formula, term.Index, Call: term.Item as Term.OfArray))
        .Where(one => one.Call?.Function == ArrayFunction.Interpolate)
        .ToLookup(one => one.Call!.Index, one => one.formula.PartEndingAt(one.Index - 1));

    /// <summary>Null if no formula names the built-in <c>weekday</c>.</summary>
    public JobPlace? FirstUseOfWeekday => symbols.GetValueOrDefault(Weekday).Kind == SymbolKind.Weekday
        ? Equations.SelectMany(formula => formula.PlacesOf(Weekday)).FirstOrDefault()
        : null;

    /// <summary>
    /// The parameter that has the role of R0, and one whose default and its own name each other. A spec sets either, and the other
    /// follows. Empty if there is no such pair.
    /// </summary>
    public int[] EitherOfR0 => field ??= FindEitherOfR0();

    /// <inheritdoc cref="FormulaReader.DateFault"/>
    public JobException? DateFault => reader.DateFault;

    public Formula? WarmUp { get; }

    public IReadOnlyList<ModelEvent> Events { get; }

    /// <summary>Every state, then every output.</summary>
    public IReadOnlyList<Series> Series { get; }

    public IEnumerable<Series> Outputs => Series.Skip(Initials.Count);

    /// <summary>The formulas that no spec can replace.</summary>
    public IEnumerable<Formula> Equations =>
        Lets.Concat(Initials).Concat(Changes).Concat(Outputs.SelectMany(o => new[] { o.Value, o.Initial, o.Delay })).Append(WarmUp)
            .Concat(Events.SelectMany(jump => jump.Changes.Select(change => change.Change).Append(jump.At).Append(jump.Every)))
            .Concat(Delays.SelectMany(delay => delay.Arguments.Prepend(delay.Flow)))
            .OfType<Formula>();

    /// <summary>Whether a name is the flow of a transition, or one of the lets that lead to it.</summary>
    public bool IsTransition(Symbol symbol) => symbol.Kind == SymbolKind.Let && symbol.Index >= Definition.Lets.Count;

    public bool IsTransition(string name) => IsTransition(symbols[name]);

    /// <summary>Some formulas and the lets that they name, but for those behind a transition.</summary>
    public List<Formula> WithLets(IEnumerable<Formula> formulas) =>
        [.. formulas, .. LetsOf(formulas, name => !IsTransition(name)).Select(let => Lets[let])];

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

    /// <summary>The places of the lets that some formulas name, directly or through other lets, in rising order.</summary>
    /// <param name="follows">Whether to count a name. By default, always.</param>
    public SortedSet<int> LetsOf(IEnumerable<Formula> formulas, Func<string, bool>? follows = null)
    {
        var found = new SortedSet<int>();
        var open = new Stack<Formula>(formulas);
        while (open.TryPop(out var formula))
        {
            foreach (var name in formula.Names.Select(name => name.Text).Where(follows ?? (_ => true)))
            {
                if (symbols.GetValueOrDefault(name) is { Kind: SymbolKind.Let, Index: var let } && found.Add(let))
                {
                    open.Push(Lets[let]);
                }
            }
        }

        return found;
    }

    /// <summary>A state whose own change is 0 may hold a rate, so it counts people only if it is moved along with some.</summary>
    private bool[] FindWhole(Formula?[] own)
    {
        bool IsConstant(int state) => own[state]?.Terms is [Term.Number { Value: 0 }];

        bool[] isWhole = [.. own.Select((change, state) => change is null || (IsConstant(state) && Changes[state].Names.Any()))];
        var withPeople = Events.Where(jump => jump.Changes.Any(change => isWhole[change.State])).ToList();
        foreach (var (state, _) in withPeople.SelectMany(jump => jump.Changes))
        {
            isWhole[state] |= IsConstant(state);
        }

        return isWhole;
    }

    private int[] FindEitherOfR0()
    {
        var r0 = FindParameter(Definition.Roles.R0 ?? "");
        var partners = r0 < 0 ? [] : NamedByDefault(r0).Where(other => other != r0 && NamedByDefault(other).Contains(r0));
        return partners.Any() ? [r0, partners.First()] : [];
    }

    private IEnumerable<int> NamedByDefault(int parameter) =>
        (Defaults[parameter]?.Names ?? []).Select(name => FindParameter(name.Text)).Where(named => named >= 0);

    private void Declare(SymbolKind kind, IEnumerable<string> names)
    {
        foreach (var (index, name) in names.Index())
        {
            symbols.Add(name, new(kind, index));
        }
    }
}

/// <summary>A state or an output: something with a value at each time. With an initial value it is a flow.</summary>
internal sealed record Series(string Name, Formula Value, Formula? Initial = null, Formula? Delay = null)
{
    public bool IsFlow => Initial is not null;
}

/// <param name="Changes">What is added to some states, each given by its place in the model.</param>
internal sealed record ModelEvent(string Name, Formula At, Formula? Every, IReadOnlyList<(int State, Formula Change)> Changes);
