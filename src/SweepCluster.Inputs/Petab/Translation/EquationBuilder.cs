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
            if (timed.At.Names().FirstOrDefault(equations.Varying.Contains) is { } moving)
            {
                throw new InputException(
                    timed.Place, $"Events that depend on a state are not supported, and the event '{timed.Id}' depends on '{moving}'.");
            }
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

    /// <summary>Adds the events in the order in which those of one time take place.</summary>
    public void Add(EventOrder order)
    {
        // A model's events see what those before them did. So values from the trigger's time are first put by, in states of their own.
        foreach (var timed in order.Events.Where(order.IsOvertaken))
        {
            equations.Events.Add(new($"{timed.Id}.values", timed.At, [.. timed.Values.Select(one => (NextOf(timed, one.Id), one.Value))]));
            foreach (var (state, _) in equations.Events[^1].Changes)
            {
                equations.States[state] = new(0, 0) { IsHelper = true };
                equations.Varying.Add(state);
            }
        }

        foreach (var timed in order.Events)
        {
            var isPutBy = order.IsOvertaken(timed);
            var jumps = timed.Values.Select(one => Jump(quantities[one.Id], isPutBy ? new Expr.Name(NextOf(timed, one.Id)) : one.Value));
            equations.Events.Add(new(timed.Id, timed.At, [.. jumps]));
        }
    }

    /// <summary>The quantities from which a formula takes its value, directly or through rules.</summary>
    public HashSet<string> Sources(Expr formula)
    {
        var seen = new HashSet<string>();
        var pending = new Stack<string>(formula.Names());
        while (pending.TryPop(out var id))
        {
            if (seen.Add(id) && quantities.GetValueOrDefault(id) is { } quantity)
            {
                var names = quantity.Rule?.Names() ?? (IsDiluted(quantity) ? [quantity.Compartment!] : []);
                names.ToList().ForEach(pending.Push);
            }
        }

        return seen;
    }

    private static string NextOf(TimedEvent timed, string id) => $"#{id}.after.{timed.Id}";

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

    private (string State, Expr Change) Jump(Quantity target, Expr value)
    {
        var change = value - new Expr.Name(target.Id);
        return IsDiluted(target) ? (AmountOf(target.Id), change * new Expr.Name(target.Compartment!)) : (target.Id, change);
    }
}
