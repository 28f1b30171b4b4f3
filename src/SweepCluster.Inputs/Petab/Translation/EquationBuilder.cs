using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Petab.Sbml;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>Turns SBML's quantities, rules and reactions into differential equations.</summary>
internal sealed class EquationBuilder
{
    private readonly OrderedDictionary<string, Quantity> quantities;
    private readonly Equations equations = new();

    /// <summary>The varying quantities whose value at time 0 has been named and is not defined yet.</summary>
    private readonly Queue<Quantity> pendingStarts = new();

    public EquationBuilder(SbmlModel model)
    {
        quantities = model.Quantities;
        FindVarying();
        foreach (var quantity in quantities.Values)
        {
            Add(quantity);
        }

        foreach (var timed in model.Events)
        {
            Add(timed);
        }
    }

    public bool Has(string id) => quantities.ContainsKey(id) || equations.Values.ContainsKey(id);

    /// <summary>Adds a parameter that the SBML lacks.</summary>
    public void Declare(string id, Expr? value, SourcePlace place) => equations.Values.TryAdd(id, new(value, place));

    /// <summary>The parameter through which a table sets an id: itself, or its initial value if it varies.</summary>
    public string Settable(string id, SourcePlace place)
    {
        if (quantities.GetValueOrDefault(id) is { Rule: not null })
        {
            throw new InputException(place, $"A rule of the model gives '{id}' its value at all times, so a table cannot set it.");
        }

        Declare(equations.Varying.Contains(id) ? StartOf(id) : id, null, place);
        return equations.Varying.Contains(id) ? StartOf(id) : id;
    }

    /// <summary>A formula with the values that its names have at time 0.</summary>
    public Expr AtStart(Expr formula) => formula.Replace(id => id switch
    {
        Expr.TimeName => (Expr)0,
        _ => equations.Varying.Contains(id) ? new Expr.Name(StartOf(id)) : null,
    });

    public Equations Finish()
    {
        while (pendingStarts.TryDequeue(out var quantity))
        {
            var name = StartOf(quantity.Id);
            equations.Values[name] = new((quantity.Rule ?? quantity.Initial) is { } formula ? AtStart(formula) : null, quantity.Place);
            if (equations.States.TryGetValue(quantity.Id, out var state))
            {
                equations.States[quantity.Id] = state with { Initial = new Expr.Name(name) };
            }
        }

        equations.CheckOrder();
        return equations;
    }

    private static string AmountOf(string species) => $"{species}.amount";

    private string StartOf(string id)
    {
        var name = $"{id}.initial";
        if (equations.Values.TryAdd(name, new(null, quantities[id].Place)))
        {
            pendingStarts.Enqueue(quantities[id]);
        }

        return name;
    }

    /// <summary>Whether a species is a concentration whose amount, and not itself, stays the same when its compartment grows.</summary>
    private bool IsDiluted(Quantity quantity) =>
        quantity is { Compartment: { } compartment, Rule: null, Rate: null } && equations.Varying.Contains(compartment);

    private void FindVarying()
    {
        var users = quantities.Values
            .SelectMany(one => one.Rule?.Names() ?? (one.Compartment is { } compartment ? [compartment] : []), (user, name) => (user, name))
            .ToLookup(use => use.name, use => use.user.Id);
        var moving = quantities.Values.Where(one => one.Rate is not null || one.Fluxes.Count > 0 || one.IsSetByEvent);
        equations.Varying.UnionWith(moving.Select(one => one.Id));
        var pending = new Queue<string>(equations.Varying);
        while (pending.TryDequeue(out var id))
        {
            foreach (var user in users[id].Where(equations.Varying.Add))
            {
                pending.Enqueue(user);
            }
        }
    }

    private void Add(Quantity quantity)
    {
        var id = quantity.Id;
        var flux = MathFunctions.Apply("plus", [.. quantity.Fluxes]);
        var size = quantity.Compartment is null ? (Expr)1 : new Expr.Name(quantity.Compartment);
        if (quantity.Rule is not null || !equations.Varying.Contains(id))
        {
            equations.Values[id] = new(quantity.Rule ?? (quantity.Initial is null ? null : AtStart(quantity.Initial)), quantity.Place);
        }
        else if (IsDiluted(quantity))
        {
            equations.States[AmountOf(id)] = new(AtStart(new Expr.Name(id) * size), flux);
            equations.Values[id] = new(new Expr.Name(AmountOf(id)) / size, quantity.Place);
        }
        else
        {
            var change = quantity.Rate ?? (quantity.Fluxes.Count == 0 ? 0 : flux / size);
            equations.States[id] = new(AtStart(quantity.Initial ?? new Expr.Name(id)), change);
        }
    }

    private void Add(TimedEvent timed)
    {
        if (timed.At.Names().FirstOrDefault(equations.Varying.Contains) is { } moving)
        {
            throw new InputException(timed.Place, $"Events that depend on a state are not supported, and this one depends on '{moving}'.");
        }

        // SBML leaves the order of simultaneous events open, so one that could see another's effect has no single meaning.
        var at = new FormulaWriter(id => id).Write(timed.At);
        var reads = timed.Values.Any(one => one.Value.Names().Any(equations.Varying.Contains));
        if (reads && equations.Events.Find(other => new FormulaWriter(id => id).Write(other.At) == at) is { } rival)
        {
            throw new InputException(timed.Place, $"This event reads a state at the very time of '{rival.Id}'. Merge the two into one.");
        }

        equations.Events.Add(new(timed.Id, timed.At, [.. timed.Values.Select(one => Jump(quantities[one.Id], one.Value))]));
    }

    private (string State, Expr Change) Jump(Quantity target, Expr value)
    {
        var change = value - new Expr.Name(target.Id);
        return IsDiluted(target) ? (AmountOf(target.Id), change * new Expr.Name(target.Compartment!)) : (target.Id, change);
    }
}
