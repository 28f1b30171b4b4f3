using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Turns formulas into nodes, with the meaning that names have at one moment of a simulation.</summary>
internal sealed class Scope(Graph graph, BoundModel bound)
{
    private readonly Dictionary<string, Node> known = [];

    public Node? Time { get; init; }

    /// <summary>Which values of the inputs are seen.</summary>
    public Period Period { get; init; }

    /// <summary>Null at the start, where a state is its initial formula.</summary>
    public IReadOnlyList<Node>? States { get; init; }

    /// <summary>The value of each of the model's delays. Null at the start, where each is 0.</summary>
    public IReadOnlyList<Node>? Delayed { get; init; }

    /// <summary>Gives the parameters that do not follow their binding here.</summary>
    public Func<int, Node?>? Override { get; init; }

    /// <summary>The draws that it shares with other moments of its step. With none, a draw is its mean.</summary>
    public DrawSet? Draws { get; init; }

    /// <summary>Gives <c>dt</c>, where the steps are known. Otherwise that is the longest fixed step.</summary>
    public Func<Node>? StepLength { get; init; }

    public Node Of(Formula formula) => Of(formula, name => Of(name));

    /// <summary>The scope of fixed formulas once a projection has made its changes to this one.</summary>
    public Scope Under(ParameterChanges changes) => new(graph, bound) { Override = parameter => Changed(parameter, changes) };

    public Node State(int index) => Of(bound.Model.Definition.States[index].Name);

    /// <summary>A formula that sets a state or makes it jump, rounded if the state is counted in whole numbers.</summary>
    /// <param name="isDue">For a jump, whether its event takes place.</param>
    public Node AmountOf(Rounding rounding, Formula formula, Node? isDue = null) =>
        Draws is not null && bound.Model.IsWhole[rounding.State] ? Draws.Whole(rounding, Of(formula), isDue ?? graph.One) : Of(formula);

    /// <summary>A formula of a series, in which a name that the model lacks stands for the predicted value.</summary>
    public Node Of(Formula formula, Node predicted) => Of(formula, name => bound.Model.Symbols.ContainsKey(name) ? Of(name) : predicted);

    public Node Parameter(int index) => Of(bound.Model.Parameters[index].Name);

    private Node Of(Formula formula, Func<string, Node> named) => formula.Evaluate(
        graph.Constant,
        named,
        (operation, arguments) => graph.Apply(operation, arguments),
        Draws is null ? null : (draw, arguments) => Draws.Of(draw, formula, arguments),
        (call, arguments) => ArrayFunctions.Apply(graph, call, arguments, formula));

    private Node Of(string name) => known.TryGetValue(name, out var node) ? node : known[name] = Resolve(bound.Model.Symbols[name]);

    private Node? Changed(int parameter, ParameterChanges changes)
    {
        if (changes.Dates.TryGetValue(parameter, out var date))
        {
            var days = graph.Subtract(graph.Constant(date.DayNumber), graph.Leaf(Source.DayZero));
            return graph.Multiply(bound.Model.Definition.DayLength, days);
        }

        return changes.Formulas.TryGetValue(parameter, out var formula) ? Of(formula) : null;
    }

    private Node Resolve(Symbol symbol) => symbol.Kind switch
    {
        SymbolKind.Time => Time ?? throw new InvalidOperationException("A fixed formula names the time."),
        SymbolKind.Pi => graph.Constant(Math.PI),
        SymbolKind.FirstCount => graph.Leaf(Source.FirstCount),
        SymbolKind.Input => graph.Leaf(Source.Input, symbol.Index, Period),
        SymbolKind.StepLength => StepLength?.Invoke() ?? graph.Constant(bound.Model.Definition.LongestStep),
        SymbolKind.Weekday => Weekday(),
        SymbolKind.Delayed => Delayed?[symbol.Index] ?? graph.Zero,
        SymbolKind.Let => Let(symbol.Index),
        SymbolKind.State => States?[symbol.Index] ?? AmountOf(new(symbol.Index), bound.Model.Initials[symbol.Index]),
        _ => Override?.Invoke(symbol.Index) ?? AsBound(symbol.Index),
    };

    // Day t is the one that ends at time t, as it is for inputs and flows. A few roundings later still count as that time.
    private Node Weekday()
    {
        var daysBack = graph.Apply(Operation.Floor, graph.Multiply(-(1 - 1e-14) / bound.Model.Definition.DayLength, Of(Model.Time)));
        var sinceSunday = graph.Subtract(graph.Leaf(Source.FirstWeekday), daysBack);
        var weeks = graph.Apply(Operation.Floor, graph.Divide(graph.Subtract(sinceSunday, graph.Constant(0.5)), graph.Constant(7)));
        return graph.Subtract(sinceSunday, graph.Multiply(7, weeks));
    }

    private Node Let(int index)
    {
        var formula = bound.Model.Lets[index];
        return Draws is not null && formula.Draws.Any()
            ? Draws.Lets.GetValueOrDefault(index) ?? (Draws.Lets[index] = Of(formula))
            : Of(formula);
    }

    private Node AsBound(int parameter) => bound.Bindings[parameter] switch
    {
        Binding.Axis axis => graph.Leaf(Source.Axis, axis.Index),
        Binding.Constant constant => graph.Constant(constant.Value),
        Binding.Regional => graph.Leaf(Source.Parameter, parameter),
        _ => bound.FormulaOf(parameter) is { } formula ? Of(formula) : graph.Constant(double.NaN),
    };
}
