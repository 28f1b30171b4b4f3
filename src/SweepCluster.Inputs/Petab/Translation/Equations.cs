using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>A parameter or a let. Which of the two it becomes depends on whether the spec sets it.</summary>
/// <param name="Formula">Null if the model gives it no value.</param>
internal sealed record Definition(Expr? Formula, SourcePlace Place);

internal sealed record StateEquation(Expr Initial, Expr Change)
{
    /// <summary>Whether it only holds a value for an event, which may have either sign.</summary>
    public bool IsHelper { get; init; }
}

/// <param name="Changes">What is added to each state.</param>
internal sealed record EventEquation(string Id, Expr At, IReadOnlyList<(string State, Expr Change)> Changes);

/// <summary>
/// A model in our own terms, with the problem's ids as names. An id that the translation makes up has a character that no id of a
/// problem can have, so the two never clash.
/// </summary>
internal sealed class Equations
{
    private const int LongestChain = 100;

    public OrderedDictionary<string, Definition> Values { get; } = [];

    public OrderedDictionary<string, StateEquation> States { get; } = [];

    public List<EventEquation> Events { get; } = [];

    /// <summary>The states and values that change with time.</summary>
    public HashSet<string> Varying { get; } = [Expr.TimeName];

    /// <summary>The formulas that bear directly on a state or a value.</summary>
    public IEnumerable<Expr> FormulasOf(string id)
    {
        if (!States.TryGetValue(id, out var state))
        {
            return Values.GetValueOrDefault(id)?.Formula is { } formula ? [formula] : [];
        }

        var jumps = Events.SelectMany(jump => jump.Changes.Where(one => one.State == id).SelectMany(one => new[] { jump.At, one.Change }));
        return [state.Initial, state.Change, .. jumps];
    }

    /// <summary>Refuses values that depend on themselves, or on too long a chain of others.</summary>
    public void CheckOrder()
    {
        var lengths = new Dictionary<string, int>();
        var path = new List<string>();
        foreach (var id in Values.Keys)
        {
            Length(id);
        }

        int Length(string id)
        {
            if (lengths.TryGetValue(id, out var known) || Values.GetValueOrDefault(id) is not { Formula: { } formula } value)
            {
                return known;
            }

            if (path.Contains(id))
            {
                throw new InputException(value.Place, $"The value of '{id.Split('.')[0]}' depends on itself.");
            }

            path.Add(id);
            var length = path.Count > LongestChain ? path.Count : 1 + formula.Names().Select(Length).DefaultIfEmpty().Max();
            path.RemoveAt(path.Count - 1);
            return length <= LongestChain
                ? lengths[id] = length
                : throw new InputException(value.Place, $"A chain of rules and assignments may be {LongestChain} long at most.");
        }
    }
}
