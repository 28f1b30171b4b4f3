using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// Tells counts of people from rates and shares, by how a formula scales with the states and the population. So
/// <c>beta * S * I / population</c> has degree 1 and is a count, and <c>1e5 * I / population</c> has degree 0 and is not.
/// </summary>
internal sealed class PeopleCounts(Model model)
{
    /// <summary>A number that is written out may be a population from this size on.</summary>
    private const double LeastPopulation = 1_000;

    private static readonly Degree None = new(0, 0), Maybe = new(0, 1), People = new(1, 1);

    private readonly Dictionary<string, Degree> known = [];
    private readonly HashSet<string> inInitials = [.. model.WithLets(model.Initials).SelectMany(one => one.Names, (_, name) => name.Text)];

    /// <summary>A level must be a sum of states, such as <c>R + D</c> or <c>population - S</c>, whose changes are counts.</summary>
    public bool IsCount(Series output)
    {
        if (output.IsFlow)
        {
            return IsCount(output.Value);
        }

        var symbols = output.Value.Names.Select(name => model.Symbols[name.Text]).ToList();
        return output.Value.Terms.All(term => term is Term.Name or Term.Call { Operation: Operation.Add or Operation.Subtract })
            && symbols.Exists(one => one.Kind == SymbolKind.State)
            && symbols.TrueForAll(one => one.Kind == SymbolKind.Parameter || IsStateOfPeople(one));
    }

    private static Degree OfNumber(double value) => (value >= LeastPopulation ? Maybe : None) with { Number = value };

    private static Degree Apply(Operation operation, Degree[] arguments)
    {
        var (a, b, c) = arguments.AsThree();
        var degree = operation switch
        {
            Operation.Multiply => a.Times(b),
            Operation.Divide => a.Times(b.Power(-1)),
            Operation.Power => a.Power(b.Number ?? 1),
            Operation.Negate => a with { Number = -a.Number },
            Operation.If => b.Plus(c),
            Operation.Add or Operation.Subtract or Operation.Min or Operation.Max or Operation.Abs or Operation.Floor => a.Plus(b),
            _ => None,
        };
        return degree with { IsDivided = degree.IsDivided || arguments.Any(argument => argument.IsDivided) };
    }

    /// <summary>Whether it is never divided by what may be people, or surely has people left once it is.</summary>
    private bool IsCount(Formula formula) => Of(formula) is { IsDivided: false } or { Least: >= 1 };

    private bool IsStateOfPeople(Symbol symbol) => symbol.Kind == SymbolKind.State && IsCount(model.Changes[symbol.Index]);

    private Degree Of(Formula formula) => formula.Evaluate(OfNumber, Of, Apply, ofArray: (_, _) => None);

    private Degree Of(string name) => model.Symbols.GetValueOrDefault(name) switch
    {
        { Kind: SymbolKind.State } => People,
        { Kind: SymbolKind.Input or SymbolKind.FirstCount } => Maybe,
        { Kind: SymbolKind.Let, Index: var let } => Follow(name, model.Lets[let], People),
        { Kind: SymbolKind.Delayed, Index: var delay } => Follow(name, model.Delays[delay].Flow, People),
        { Kind: SymbolKind.Parameter } when ElementName.ArrayOf(name) == "population" => People,
        { Kind: SymbolKind.Parameter } when ElementName.ArrayOf(name) is "N" or "pop" || inInitials.Contains(name) => Maybe,
        { Kind: SymbolKind.Parameter, Index: var index } when model.Defaults[index] is { } formula => Follow(name, formula, None),
        _ => None,
    };

    /// <param name="inCycle">What the name stands for in its own formula, as the infections of a renewal equation do.</param>
    private Degree Follow(string name, Formula formula, Degree inCycle)
    {
        if (known.TryAdd(name, inCycle))
        {
            known[name] = Of(formula) with { Number = null };
        }

        return known[name];
    }

    /// <summary>The least and the greatest power of the number of people that a value may scale with.</summary>
    /// <param name="Number">Its value, if that is written out.</param>
    private readonly record struct Degree(double Least, double Most, bool IsDivided = false, double? Number = null)
    {
        public Degree Plus(Degree other) => new(Math.Max(Least, other.Least), Math.Max(Most, other.Most));

        public Degree Times(Degree other) => new(Least + other.Least, Most + other.Most, IsDivided || other.IsDivided);

        public Degree Power(double by) => by < 0 ? new(Most * by, Least * by, IsDivided: Most > 0) : new(Least * by, Most * by);
    }
}
